//! `regrow inspect`.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use clap::Args;
use regrow::foreign::{self, Card, Format, Share, State};
use regrow::reshare::{Proposal, Receipt};
use regrow::rollcall::Proof;
use regrow::{
    ErrorKind, Fault, Kind, Mode, Plan, Purpose, Request, Seat, SecretBytes, Terms, keys, text,
};
use serde_json::{Map, Value, json};

use super::foreign::{FormatName, describe as other, share};
use crate::cli::Keys;
use crate::failure::{Failure, Result};
use crate::files::{self, Loader, Source};
use crate::talk;

#[derive(Args)]
pub(crate) struct Inspect {
    /// Any regrow file, a folder, or a share of another tool
    file: PathBuf,
    /// Read it as a share of this tool; on a terminal, - then asks for it without showing it
    #[arg(long, value_enum)]
    format: Option<FormatName>,
    #[command(flatten)]
    keys: Keys,
    /// Print a JSON object; for a file that holds several, an array of them
    #[arg(long)]
    json: bool,
}

type Fields = Map<String, Value>;

fn add(fields: &mut Fields, more: Value) {
    if let Value::Object(more) = more {
        fields.extend(more);
    }
}

impl Inspect {
    pub(crate) fn run(self) -> Result {
        let (mut all, mut failures) = (Vec::new(), Vec::new());
        if self.format.is_none() {
            let loader = Loader {
                other_texts: !self.file.is_dir(),
                ..Loader::new(&self.keys)?
            };
            for described in loader
                .find(&self.file, None)
                .into_iter()
                .map(|source| describe(source?))
            {
                described.map_or_else(|failure| failures.push(failure), |fields| all.push(fields));
            }
        }
        let by_name = || (all.is_empty() && self.may_be_gfshare()).then_some(Format::Gfshare);
        if let Some(format) = self.format.map(Format::from).or_else(by_name) {
            return self.show(&self.as_foreign(format)?);
        }
        // What can be read is shown, even if the command then fails for the rest.
        self.show(&all)?;
        let last = failures.pop();
        failures.iter().for_each(|failure| _ = failure.report());
        last.map_or(Ok(()), Err)
    }

    fn show(&self, all: &[Fields]) -> Result {
        match all {
            [] => Ok(()),
            _ if !self.json => talk::print(all.iter().map(table).collect::<Vec<_>>().join("\n\n")),
            [only] if !self.file.is_dir() => talk::print_json(&json!(only)),
            _ => talk::print_json(&json!(all)),
        }
    }

    fn as_foreign(&self, format: Format) -> Result<Vec<Fields>> {
        Ok(vec![foreign_share(
            &files::input_name(&self.file),
            &share::load(&self.file, format)?,
        )])
    }

    /// Such a file is all noise, so only its name tells.
    fn may_be_gfshare(&self) -> bool {
        let mut start = SecretBytes::from(vec![0; 64]);
        share::gfshare_number(&self.file).is_some()
            && self.file.is_file()
            && File::open(&self.file)
                .and_then(|mut file| file.read(&mut start))
                .is_ok_and(|len| {
                    !text::is_binary(&start[..len]) && !keys::is_encrypted(&start[..len])
                })
    }
}

fn foreign_share(name: &str, share: &Share<'_>) -> Fields {
    let mut fields = Fields::new();
    add(
        &mut fields,
        json!({ "file": name, "kind": "foreign share" }),
    );
    add(&mut fields, other::header(share.header()));
    fields
}

/// A text with no regrow file in it.
fn describe_text(mut source: Source) -> Result<Fields> {
    let mut text = SecretBytes::from(vec![0; foreign::LONGEST_TEXT + 1]);
    // It is in memory, so one read takes all that fits.
    let len = source.rewound()?.read(&mut text);
    let share = match len.map_err(|error| Failure::at(&source.name, error))? {
        len if len > foreign::LONGEST_TEXT => None,
        len => Share::recognise(&text[..len]).map_err(Failure::about(&source.name))?,
    };
    share
        .map(|share| foreign_share(&source.name, &share))
        .ok_or_else(|| {
            Failure::at(&source.name, Fault::NotRegrow).hint(
                files::advice(&text).unwrap_or(
                    "if it is another tool's share, pass --format to learn what is wrong with it"
                        .into(),
                ),
            )
        })
}

fn table(fields: &Fields) -> String {
    fn show(value: &Value) -> String {
        match value {
            Value::String(text) => text.clone(),
            Value::Array(items) => talk::list(items.iter().map(show)),
            Value::Bool(flag) => if *flag { "yes" } else { "no" }.into(),
            Value::Null => "-".into(),
            other => other.to_string(),
        }
    }
    let told = fields.iter().filter(|(_, value)| !value.is_null());
    let width = told
        .clone()
        .map(|(name, _)| name.len() + 2)
        .fold(14, usize::max);
    told.map(|(name, value)| format!("{:<width$}{}", name.replace('_', " "), show(value)))
        .collect::<Vec<_>>()
        .join("\n")
}

fn terms(terms: &Terms) -> Value {
    let params = terms.params();
    let holders: Vec<_> = params
        .seats()
        .take(params.n())
        .map(|seat| terms.holder(seat))
        .collect();
    let bulk = Plan::new(terms, 0)
        .ok()
        .filter(|_| params.mode() == Mode::Compact);
    json!({
        "label": terms.label(),
        "k": params.k(),
        "n": params.n(),
        "d": params.d(),
        "spare": params.spare(),
        "holders": holders.iter().any(Option::is_some).then_some(&holders),
        "mode": params.mode().to_string(),
        "code": params.code().to_string(),
        "pack": params.pack(),
        "bulk_code": bulk.map(|plan| plan.code.to_string()),
    })
}

fn describe(mut source: Source) -> Result<Fields> {
    let kind = Kind::of(&mut source.reader);
    if source.was_text
        && kind.is_err_and(|error| matches!(error.kind(), ErrorKind::Input(Fault::NotRegrow)))
    {
        return describe_text(source);
    }
    let info = source.parse(|file| regrow::inspect(file))?;
    let mut fields = Fields::new();
    add(
        &mut fields,
        json!({ "file": source.name, "kind": info.kind.to_string() }),
    );
    if let Some(set) = &info.set {
        add(&mut fields, json!({ "set": set.id().to_string() }));
    }
    if let Some((own, seat)) = info.terms.as_ref().zip(info.seat) {
        add(
            &mut fields,
            json!({ "seat": seat.get(), "holder": own.holder(seat), "from_seat": info.sender.map(Seat::get) }),
        );
        add(&mut fields, terms(own));
    }
    if let Some(set) = &info.set {
        let parent = set.parent().map(|parent| parent.to_string());
        add(
            &mut fields,
            json!({ "secret_bytes": set.secret_len(), "epoch": set.epoch(), "parent": parent }),
        );
    }
    let particular = match info.kind {
        Kind::Request if source.parse(|file| Purpose::of(file))? == Purpose::Foreign => {
            other::request(&source.parse(|file| foreign::Request::read(file))?)
        }
        Kind::Card => other::card(&source.parse(|file| Card::read(file))?),
        Kind::State => other::state(&source.parse(|file| State::read(file))?),
        Kind::Request => {
            let request = source.parse(|file| Request::read(file))?;
            json!({
                "purpose": request.purpose().to_string(),
                "seat": request.seat().get(),
                "name": request.name(),
                "set": request.set().map(|set| set.to_string()),
                "words": request.words().to_string(),
            })
        }
        Kind::Proposal => {
            let proposal = source.parse(|file| Proposal::read(file))?;
            add(&mut fields, terms(proposal.terms()));
            json!({
                "parent": proposal.parent().to_string(),
                "dealers": proposal.dealers().iter().map(|seat| seat.get()).collect::<Vec<_>>(),
                "request_words": proposal.requests().iter().map(|request| request.words().to_string()).collect::<Vec<_>>(),
                "words": proposal.words().to_string(),
            })
        }
        Kind::Receipt => json!({ "seat": source.parse(|file| Receipt::read(file))?.seat().get() }),
        Kind::Proof => {
            let proof = source.parse(|file| Proof::read(file))?;
            json!({ "set": proof.set().to_string(), "seat": proof.seat().get() })
        }
        _ => Value::Null,
    };
    add(&mut fields, particular);
    add(
        &mut fields,
        json!({ "text": source.was_text, "encrypted": source.was_encrypted }),
    );
    Ok(fields)
}

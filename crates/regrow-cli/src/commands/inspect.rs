//! `regrow inspect`.

use std::path::PathBuf;

use clap::Args;
use regrow::reshare::{Proposal, Receipt};
use regrow::rollcall::Proof;
use regrow::{Kind, Mode, Plan, Request, Seat, Terms};
use serde_json::{Map, Value, json};

use crate::cli::Keys;
use crate::failure::Result;
use crate::files::{Loader, Source};
use crate::talk;

#[derive(Args)]
pub(crate) struct Inspect {
    /// Any regrow file, or a folder
    file: PathBuf,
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
        let sources = Loader::new(&self.keys)?.find(&self.file, None);
        let all = sources.into_iter().map(|source| describe(source?)).collect::<Result<Vec<_>>>()?;
        match &all[..] {
            _ if !self.json => talk::print(all.iter().map(table).collect::<Vec<_>>().join("\n\n")),
            [only] if !self.file.is_dir() => talk::print_json(&json!(only)),
            _ => talk::print_json(&json!(all)),
        }
    }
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
    told.map(|(name, value)| format!("{:<14}{}", name.replace('_', " "), show(value)))
        .collect::<Vec<_>>()
        .join("\n")
}

fn terms(terms: &Terms) -> Value {
    let params = terms.params();
    let holders: Vec<_> = params.seats().take(params.n()).map(|seat| terms.holder(seat)).collect();
    let bulk = Plan::new(terms, 0).ok().filter(|_| params.mode() == Mode::Compact);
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
    let info = source.parse(|file| regrow::inspect(file))?;
    let mut fields = Fields::new();
    add(&mut fields, json!({ "file": source.name, "kind": info.kind.to_string() }));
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
        add(&mut fields, json!({ "secret_bytes": set.secret_len(), "epoch": set.epoch(), "parent": parent }));
    }
    let particular = match info.kind {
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
    add(&mut fields, json!({ "text": source.was_text, "encrypted": source.was_encrypted }));
    Ok(fields)
}

//! `regrow assist`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use regrow::{Code, Kind, Request, Seat, Set, stream};

use crate::cli::{self, Force, Keys};
use crate::failure::{Failure, Result};
use crate::files::{Destination, Form, Loader};
use crate::{talk, terminal};

#[derive(Args)]
#[command(group(ArgGroup::new("for").required(true).args(["request", "seat"])))]
pub(crate) struct Assist {
    /// Your own share
    share: PathBuf,
    /// The request that you were sent
    #[arg(long, value_name = "FILE")]
    request: Option<PathBuf>,
    /// The seat to help, with --plain
    #[arg(long, value_name = "F", value_parser = cli::seat)]
    seat: Option<Seat>,
    /// Do not encrypt the piece: only for a channel that is already private
    #[arg(long, conflicts_with = "request")]
    plain: bool,
    /// The check words have been compared; do not ask
    #[arg(short, long)]
    yes: bool,
    /// Where the piece goes
    #[arg(short, long, value_name = "PIECE")]
    output: PathBuf,
    /// Write the piece as text, as an output named *.txt also does
    #[arg(short, long)]
    armor: bool,
    #[command(flatten)]
    keys: Keys,
    #[command(flatten)]
    force: Force,
}

impl Assist {
    pub(crate) fn run(self) -> Result {
        if self.seat.is_some() && !self.plain {
            return Err(Failure::usage("--seat makes a piece that is not encrypted, so it needs --plain")
                .hint(
                    "between people, have them run `regrow request`, and pass that with --request instead",
                ));
        }
        let loader = Loader::new(&self.keys)?;
        let mut share = loader.one(&self.share, Kind::Share)?;
        let (set, own) = share.share()?;
        let request = self.request.as_deref().map(|path| {
            let mut source = loader.one(path, Kind::Request)?;
            let request = source.parse(|file| Request::read(file))?;
            request.review(&set, own).map_err(|error| {
                Failure::about(&source.name)(error)
                    .hint("do not help yet: call the requester. If it was a slip, they make a new request")
            })?;
            Ok(request)
        });
        let request: Option<Request> = request.transpose()?;
        let seat = request
            .as_ref()
            .map(Request::seat)
            .or(self.seat)
            .ok_or_else(|| Failure::usage("no seat was named"))?;
        let output = Destination::new(
            &self.output,
            Form::of(Kind::Piece, self.armor, &self.output),
            self.force,
        )?;
        let mut sink = output.start()?;

        let written = match &request {
            Some(request) => {
                self.approve(request, &set)?;
                request.assist(&mut share.reader, &mut sink)
            }
            None => {
                warn_of_newcomer(&set, seat);
                stream::assist(&mut share.reader, seat, &mut sink)
            }
        };
        written.map_err(|error| Failure::of(&error, &[&share.name], &[&output.name]))?;
        output.commit(sink)?;

        let (name, whom, d) = (
            &output.name,
            talk::seat(set.terms(), seat),
            set.params().d(),
        );
        talk::say(format!(
            "Wrote one of the {d} pieces that {whom} needs to {name}."
        ));
        talk::say(match request {
            Some(_) => format!(
                "Next: send it to the requester in any way; only they can open it. Tell them the set's id,\n{}.",
                set.id()
            ),
            None => format!(
                "Next: give it to that holder, and nobody else: it is NOT encrypted, and\n{}. Then delete it here.",
                talk::stakes(set.params())
            ),
        });
        Ok(())
    }

    fn approve(&self, request: &Request, set: &Set) -> Result {
        let (seat, terms) = (request.seat(), set.terms());
        talk::say(format!(
            "You are asked to help rebuild the share of {}\nin {}.",
            talk::seat(terms, seat),
            talk::set(set)
        ));
        if let Some(name) = request.name().filter(|_| terms.holder(seat).is_none()) {
            talk::say(format!(
                "The request gives the name \"{name}\". The set has no name for this seat to compare it with."
            ));
        }
        let is_named_set = set
            .params()
            .seats()
            .any(|seat| terms.holder(seat).is_some());
        if request.name().is_none() && (is_named_set || set.params().is_spare(seat)) {
            talk::warn(
                "the request gives no name, so nothing has checked that its maker holds no other seat.\n\
                 Make sure of that yourself, or ask for a new request with --name.",
            );
        }
        warn_of_newcomer(set, seat);
        if set.params().code() == Code::Msr {
            talk::warn(
                "this is an MSR set: the pieces tell their receiver more than the share alone does",
            );
        }
        let person = terms
            .holder(seat)
            .or(request.name())
            .unwrap_or("the holder of that seat");
        talk::say(format!(
            "Whoever made this request gets that share. Your piece counts even if no repair is completed:\n\
             {}.\n\
             Call {person} on a number that you know, and have them read you their check words.\n\
             They must be:\n\n{}\n",
            talk::stakes(set.params()),
            talk::words(&request.words())
        ));
        terminal::confirm("Did they read you exactly these words?", self.yes)
    }
}

fn warn_of_newcomer(set: &Set, seat: Seat) {
    if set.params().is_spare(seat) {
        talk::warn(format!(
            "seat {seat} is a spare seat. Unless it has been filled before, you are ADDING A NEW HOLDER, whose share\n\
             will count like yours toward the {} that give the secret.",
            set.params().k()
        ));
    }
}

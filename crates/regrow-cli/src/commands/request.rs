//! `regrow request`.

use std::path::{Path, PathBuf};

use clap::Args;
use regrow::{Kind, SetId};

use crate::cli::{self, Force};
use crate::failure::{Failure, Result};
use crate::files::{self, Destination, Folder, Form};
use crate::talk;

#[derive(Args)]
pub(crate) struct Request {
    /// The seat whose share you want
    #[arg(long, value_name = "F")]
    seat: String,
    /// Your name, as the set knows it
    #[arg(long)]
    name: Option<String>,
    /// Let the request work only in this set; for a reshare, the old one
    #[arg(long, value_name = "ID")]
    set: Option<SetId>,
    /// Ask for a seat in a reshare, not for a repair
    #[arg(long)]
    reshare: bool,
    /// The folder for request.txt, which is public, and identity.txt, which is private
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    force: Force,
}

impl Request {
    pub(crate) fn run(self) -> Result {
        let seat = cli::seat(&self.seat).map_err(|problem| Failure::usage(format!("--seat: {problem}")))?;
        let make = if self.reshare { regrow::Request::reshare } else { regrow::Request::repair };
        let (request, identity) = make(seat, self.name.as_deref(), self.set).map_err(Failure::usage)?;
        let [public, private] = write(&self.output, &request.to_bytes(), &identity, self.force)?;

        talk::say(format!("Made a request for seat {seat}. Its check words are:\n"));
        talk::print(talk::words(&request.words()))?;
        let (public, key) = (talk::path(&public), talk::quoted(&private));
        talk::say(if self.reshare {
            format!(
                "\nNext: send {public} to whoever proposes the reshare, and read the words to each dealer.\n\
                 Keep {key} to yourself. When every dealer's parcel has come, run\n  \
                 regrow reshare accept PARCEL... -i {key} -o draft --receipt receipt-{seat}.txt"
            )
        } else {
            format!(
                "\nNext: send {public} to the other holders, then call each and read them the words.\n\
                 Keep {key} to yourself. When their pieces have come, run\n  \
                 regrow repair PIECE... -i {key} -o share-{seat}.regrow"
            )
        });
        Ok(())
    }
}

/// Writes a request and its identity, and returns their paths.
fn write(folder: &Path, request: &[u8], identity: &[u8], force: Force) -> Result<[PathBuf; 2]> {
    let folder = Folder::create(folder)?;
    let paths = ["request.txt", "identity.txt"].map(|name| folder.join(name));
    let public = Destination::new(&paths[0], Form::Text(Kind::Request), force)?;
    let private = Destination::new(&paths[1], Form::Verbatim, force)?;
    // The identity comes first: a request without one could be answered, but the answers never opened.
    files::commit_all([(&private, private.holding(identity)?), (&public, public.holding(request)?)])?;
    Ok(paths)
}

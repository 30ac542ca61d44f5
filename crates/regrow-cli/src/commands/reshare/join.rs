//! `regrow reshare join` and `abandon`.

use std::path::PathBuf;

use clap::Args;
use regrow::Kind;
use regrow::board::{Board, Next, Person, State};

use super::board::BoardFolder;
use super::home::{Home, Memo};
use crate::args::{Keys, details};
use crate::failure::{Failure, Result};
use crate::files::{Folder, Loader};
use crate::ui;

#[derive(Args)]
pub(crate) struct Join {
    /// Your share or your kit, if you have one
    share: Option<PathBuf>,
    /// Your name, as the others know you [default: the one on your share]
    #[arg(long, required_unless_present = "share")]
    name: Option<String>,
    /// How to reach you; every holder can read this [default: as in the old set]
    #[arg(long, value_name = "TEXT")]
    contact: Option<String>,
    /// Help with your share, and take no new one
    #[arg(long, requires = "share")]
    leave: bool,
    /// The folder that all of you share. Anyone may read it
    #[arg(long, value_name = "DIR")]
    board: PathBuf,
    /// A private folder for your keys, to keep until the reshare is done
    #[arg(short, long, value_name = "STATE")]
    output: PathBuf,
    #[command(flatten)]
    keys: Keys,
}

impl Join {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let mut share = self
            .share
            .as_deref()
            .map(|path| loader.one(path, Kind::Share))
            .transpose()?;
        let old = share.as_mut().map(|share| share.share()).transpose()?;
        let on_share = old
            .as_ref()
            .and_then(|(set, seat)| set.terms().holder(*seat));
        let name = self.name.as_deref().or(on_share);
        let name = name.ok_or_else(|| {
            Failure::usage("your share has no name on it").hint("give yours with --name")
        })?;
        let person = Person::new(name, details::now())
            .and_then(|person| person.with_contact(self.contact.as_deref().unwrap_or_default()))
            .map_err(Failure::usage)?;
        let person = if self.leave { person.leaving() } else { person };

        let _board = Folder::create(&self.board)?;
        let folder = BoardFolder::open(&self.board)?;
        folder.refuse_inside(&self.output)?;
        let _home = Folder::create(&self.output)?;
        let home = Home(self.output.clone());
        let state = match home.find()? {
            Some(state) => state,
            None => {
                let name = share
                    .as_ref()
                    .map(|share| share.name.clone())
                    .unwrap_or_default();
                let bytes = State::join(&person, share.as_mut().map(|share| &mut share.file));
                home.store(&bytes.map_err(Failure::about(&name))?)?
            }
        };
        let request = state.request();
        let is_same = request.name() == name.trim()
            && request.stays() != self.leave
            && request.contact().unwrap_or_default()
                == self.contact.as_deref().unwrap_or_default().trim()
            && request.old_share() == old.as_ref().map(|(set, seat)| (set.id(), *seat));
        if !is_same {
            let problem = format!("holds another request, in the name of {}", request.name());
            return Err(
                Failure::at(ui::path(&self.output), problem).hint("name a new folder after -o")
            );
        }
        if state.proposal().is_some() {
            ui::warn(
                "this request has approved a proposal, and serves no other. To start over, run `regrow reshare abandon` first.",
            );
        }
        self.share
            .iter()
            .try_for_each(|path| home.remember(Memo::OldShare, path))?;

        let plain = Loader::default();
        if state.proposal().is_none()
            && let Next::Post(post) =
                state.next(&mut Board::read(folder.inputs(&plain).files_mut()))?
        {
            folder.post(&post)?;
        }
        let role = match (&old, self.leave) {
            (None, _) => "to get a share".into(),
            (Some((set, _)), false) => {
                format!("with a share of {}, to get a new one", ui::set(set))
            }
            (Some((set, _)), true) => {
                format!("with a share of {}, to help and then leave", ui::set(set))
            }
        };
        let (state, board) = (ui::quoted(&self.output), folder.quoted());
        ui::say(format!(
            "{} has joined, {role}.\nKeep the folder {state} private, and keep it until the reshare is done.\n\n\
             Next: once everyone has joined, one old holder runs\n  regrow reshare propose --from SHARE --board {board}\n\
             Then, on one call, each of you runs\n  regrow reshare next {state} --board {board}",
            request.name()
        ));
        Ok(())
    }
}

#[derive(Args)]
pub(crate) struct Abandon {
    /// The private folder that `join` made
    state: PathBuf,
}

impl Abandon {
    pub(crate) fn run(self) -> Result {
        if !self.state.is_dir() {
            return Err(Failure::at(ui::path(&self.state), "is no folder")
                .hint("name the one that `regrow reshare join` made"));
        }
        let home = Home(self.state);
        let state = home.find();
        if let Ok(Some(state)) = &state
            && let Some((set, _)) = state.confirmed()
        {
            ui::warn(format!(
                "you have confirmed your share of {}. KEEP IT: others may have destroyed their old ones.",
                ui::set(set)
            ));
        }
        home.erase_all()?;
        ui::say(match state {
            Ok(None) => "There are no keys there.",
            Ok(Some(state)) if state.confirmed().is_some() => {
                "Your keys are erased, and no share was touched. The others can still finish this reshare.\nKeep your old share too, unless you were told that it may go."
            }
            _ => {
                "Your keys are erased, and no share was touched. Keep your old share, and tell the others.\nTo start over, everyone joins again, on an empty board."
            }
        });
        Ok(())
    }
}

//! `regrow reshare join` and `abandon`.

use std::path::PathBuf;

use clap::Args;
use regrow::inputs::OwnKit;
use regrow::{Reason, Set};
use regrow_ceremonies::board::{Board, Next, Person, State};
use regrow_envelope::keys::Keeping;

use super::board::BoardFolder;
use super::home::{Home, Memo, Step};
use crate::args::{Keys, details};
use crate::commands::storage::Storage;
use crate::failure::{Failure, Result};
use crate::files::{self, Folder, Loader, Source};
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
    /// Your share is the key of a box, and you have no copy of the box to bring
    #[arg(long, requires = "share")]
    no_box: bool,
    /// The folder that all of you share. Anyone may read it
    #[arg(long, value_name = "DIR")]
    board: PathBuf,
    /// A private folder for your keys, to keep until the reshare is done
    #[arg(short, long, value_name = "STATE")]
    output: PathBuf,
    #[command(flatten)]
    keys: Keys,
    #[command(flatten)]
    storage: Storage,
}

impl Join {
    pub(crate) fn run(self) -> Result {
        let loader = Loader::new(&self.keys)?;
        let kit = self
            .share
            .as_deref()
            .map(|path| loader.kit(path))
            .transpose()?;
        let shelf = kit.as_ref().map(OwnKit::shelf).unwrap_or_default();
        (shelf.lost.iter()).for_each(|lost| Failure::from(lost.clone()).warn());
        let mut share = kit.map(|kit| Source {
            name: kit.share.origin().to_string(),
            file: kit.share,
        });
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
        let person = match self.no_box && shelf.boxes.is_empty() {
            true => person.without_box(),
            false => person.with_boxes(&shelf.holdings())?,
        };
        let keeping = self.keeping(&loader, share.as_ref())?;

        let _board = Folder::create(&self.board)?;
        let folder = BoardFolder::open(&self.board)?;
        folder.refuse_inside(&self.output)?;
        let mut posts = folder.inputs()?;
        let mut board = Board::read(posts.files_mut());
        let _home = Folder::create(&self.output)?;
        let home = Home::take(&self.output)?;
        let mut found = home.find(&loader)?;
        let replaced = found.take_if(|state| {
            old.is_some() && state.may_bring_share() && state.request().is_named(name)
        });
        let post = match found {
            None => {
                let file = share.as_mut().map(|share| &mut share.file);
                let joined = State::join_keeping(&board, &person, file, &keeping);
                let names = Vec::from_iter(share.iter().map(|share| &share.name));
                let (bytes, post) = joined.map_err(|error| {
                    let failure = Failure::of(&error, &names, &[""]);
                    match error.reason() {
                        Some(Reason::NoBoxAtHand) => failure
                            .hint("put your copy there. If you have none, pass --no-box: you then get the others'"),
                        _ => failure,
                    }
                })?;
                if let Some(state) = replaced {
                    folder.post(&state.withdraw()?)?;
                    home.erase_all()?;
                    ui::say("Your request without a share is withdrawn.");
                }
                home.store(Step::Joined, &bytes)?;
                Some(post)
            }
            Some(state) => {
                let request = state.request();
                let is_same = request.name() == name.trim()
                    && request.stays() != self.leave
                    && request.contact().unwrap_or_default()
                        == self.contact.as_deref().unwrap_or_default().trim()
                    && request.old_share() == old.as_ref().map(|(set, seat)| (set.id(), *seat))
                    && request
                        .boxes()
                        .iter()
                        .eq(shelf.boxes.iter().map(|found| &found.id))
                    && state.keeping()? == keeping;
                if !is_same {
                    let problem =
                        format!("holds another request, in the name of {}", request.name());
                    return Err(Failure::at(ui::path(&self.output), problem)
                        .hint("name a new folder after -o, or withdraw that request: `regrow reshare abandon` with --board"));
                } else if state.proposal().is_some() {
                    return Err(Failure::at(
                        ui::path(&self.output),
                        "holds a request that has approved a proposal, and serves no other",
                    )
                    .hint("go on with `regrow reshare next`. To start over, run `regrow reshare abandon` with --board first"));
                }
                match state.next(&mut board)? {
                    Next::Post(post) => Some(post),
                    _ => None,
                }
            }
        };
        (self.share.iter()).try_for_each(|path| home.remember(Memo::OldShare, path))?;
        post.iter().try_for_each(|post| folder.post(post))?;
        for found in &shelf.boxes {
            let time = found
                .time()
                .map_or(String::new(), |time| format!(", locked {time}"));
            ui::say(format!("You bring the box {}{time}.", found.origin));
        }
        self.report(
            name.trim(),
            old.as_ref().map(|(set, _)| set),
            &keeping,
            &folder,
        );
        Ok(())
    }

    /// How the state and the new share are to be stored.
    fn keeping(&self, loader: &Loader, share: Option<&Source<'_>>) -> Result<Keeping> {
        let keeping = match (self.storage.chosen()?, share) {
            (Some(chosen), _) => chosen,
            // Whoever leaves gets no share, and their state opens nothing.
            (None, Some(share)) if !self.leave => {
                share.file.keeping().map_err(Failure::about(&share.name))?
            }
            (None, _) => Keeping::Plain,
        };
        (loader.identity.iter()).try_for_each(|identity| identity.allow_keeping(&keeping))?;
        Ok(keeping)
    }

    fn report(&self, name: &str, old: Option<&Set>, keeping: &Keeping, folder: &BoardFolder) {
        let role = match (old, self.leave) {
            (None, _) => "to get a share".into(),
            (Some(set), false) => format!("with a share of {}, to get a new one", ui::set(set)),
            (Some(set), true) => {
                format!("with a share of {}, to help and then leave", ui::set(set))
            }
        };
        ui::say(format!("{name} has joined, {role}."));
        match keeping.key() {
            Some(key) => ui::say(format!(
                "Your new share and your keys for this reshare are encrypted to {}.\n\
                 If that key may be stolen, run `regrow reshare abandon`, and join again with --recipient NEW_KEY.",
                ui::key(key)
            )),
            None if self.leave => {}
            None => ui::say(
                "Your new share will not be encrypted. To have it so, join with --recipient KEY instead.",
            ),
        }
        let (state, board) = (ui::quoted(&self.output), folder.quoted());
        let has_key = keeping.key().is_some() || !self.keys.identity.is_empty();
        let key = if has_key { " -i KEY" } else { "" };
        ui::say(format!(
            "Keep the folder {state} private, and keep it until the reshare is done.\n\n\
             Next: once everyone has joined, one old holder runs\n  regrow reshare propose --from SHARE --board {board}\n\
             Then, on one call, each of you runs\n  regrow reshare next {state} --board {board}{key}"
        ));
    }
}

#[derive(Args)]
pub(crate) struct Abandon {
    /// The private folder that `join` made
    state: PathBuf,
    /// Post a withdrawal there, which tells the others and lets you join again on the same board
    #[arg(long, value_name = "DIR")]
    board: Option<PathBuf>,
    #[command(flatten)]
    keys: Keys,
}

impl Abandon {
    pub(crate) fn run(self) -> Result {
        if !self.state.is_dir() {
            return Err(Failure::at(ui::path(&self.state), "is no folder")
                .hint("name the one that `regrow reshare join` made"));
        }
        let Some(home) = Home::take_if_joined(&self.state)? else {
            files::sweep(&self.state)?;
            ui::say("There are no keys there.");
            return Ok(());
        };
        if let Some(board) = &self.board {
            let folder = BoardFolder::open(board)?;
            if let Some(state) = home.find(&Loader::new(&self.keys)?)? {
                folder.post(&state.withdraw()?)?;
            }
        }
        // The names of the steps tell enough, so this needs no key, and works for any release's.
        let (has_joined, has_confirmed) = (home.has(Step::Joined), home.has(Step::Confirmed));
        home.erase_all()?;
        if has_confirmed {
            ui::warn(
                "you have confirmed your new share. KEEP IT: others may have destroyed their old ones.",
            );
        }
        ui::say(match (has_confirmed, has_joined) {
            (true, _) => {
                "Your keys are erased, and no share was touched. If your confirmation is on the board,\nthe others can still finish this reshare.\nKeep your old share too, unless you were told that it may go."
            }
            (false, true) => {
                "Your keys are erased, and no share was touched. Keep your old share, and tell the others.\nTo start over, join again."
            }
            (false, false) => "There are no keys there now.",
        });
        Ok(())
    }
}

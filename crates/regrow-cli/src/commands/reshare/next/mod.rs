//! `regrow reshare next`: the library's state machine, with files for its inputs and outputs.

mod keep;
mod new_kit;
mod retire;

use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use regrow::board::{self, Board, Outcome, Proposal, Stage, State};
use regrow::inputs::File;
use regrow::{Error, Kind, Reason};
use serde_json::json;

use super::board::BoardFolder;
use super::home::{Home, Memo};
use super::show;
use crate::args::{Keys, Look};
use crate::failure::{Failure, Result};
use crate::files::{Loader, Source};
use crate::ui;
use crate::ui::terminal::{self, Terminal};

#[derive(Args)]
#[command(mut_arg("language", |language| language.help("The language of your new kit [default: that of the old one, or en]")))]
pub(crate) struct Next {
    /// The private folder that `join` made
    state: PathBuf,
    /// The folder that all of you share
    #[arg(long, value_name = "DIR")]
    board: PathBuf,
    /// Your old share [default: the one that you joined with]
    #[arg(long)]
    share: Option<PathBuf>,
    /// Where your new share goes; it never replaces a file [default: into STATE, with a kit]
    #[arg(short, long, value_name = "NEW_SHARE")]
    output: Option<PathBuf>,
    /// Make your new kit in this folder
    #[arg(long, value_name = "DIR")]
    kit: Option<PathBuf>,
    #[command(flatten)]
    look: Look,
    /// Approve the proposal that has these 16 words, as you heard them on the call
    #[arg(long, value_name = "TEXT")]
    words: Option<String>,
    /// It approves nothing here
    #[arg(short, long, hide = true)]
    yes: bool,
    /// Print a JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    keys: Keys,
}

/// Where a run has come to rest.
enum Rest {
    Waits(Stage, Vec<String>),
    Done(Box<Outcome>),
}

struct Run<'a> {
    options: &'a Next,
    loader: &'a Loader,
    folder: BoardFolder,
    home: Home,
    state: State,
    /// The names of what this run has posted.
    posted: HashSet<String>,
}

type Posts<'f, 'a> = Board<'f, File<'a>>;

impl Next {
    pub(crate) fn run(self) -> Result {
        let folder = BoardFolder::open(&self.board)?;
        for private in [Some(&self.state), self.output.as_ref(), self.kit.as_ref()]
            .into_iter()
            .flatten()
        {
            folder.refuse_inside(private)?;
        }
        let home = Home(self.state.clone());
        let mut run = Run {
            options: &self,
            loader: &Loader::new(&self.keys)?,
            state: home.state()?,
            folder,
            home,
            posted: HashSet::new(),
        };
        run.copy_share()?;
        let plain = Loader::default();
        let rest = loop {
            let mut inputs = run.folder.inputs(&plain);
            let mut board = Board::read(inputs.files_mut());
            let rest = run.step(&mut board);
            let findings = board.findings().to_vec();
            if !matches!(rest, Ok(None)) {
                show::passed_over(&inputs, &findings);
            }
            if let Some(rest) = rest? {
                run.make_kit(&mut inputs)?;
                break rest;
            }
        };
        // Last of all, when the new share lies where it will stay.
        if let Some(path) = run.new_share() {
            ui::say(format!("Your new share is {}.", ui::path(&path)));
        }
        let (stage, waiting_for, old_share_may_go) = match rest {
            Rest::Waits(stage, names) => (stage, names, false),
            Rest::Done(outcome) => (Stage::Done, Vec::new(), run.retire(&outcome)),
        };
        if !self.json {
            return Ok(());
        }
        let new = run.state.confirmed().map(|(set, _)| set.id().to_string());
        ui::print_json(&json!({
            "stage": stage.to_string(),
            "waiting_for": waiting_for,
            "cheats": run.state.proposal().map(Proposal::cheats),
            "old_share_may_go": old_share_may_go,
            "set": new,
            "share": run.new_share().map(|path| path.to_string_lossy().into_owned()),
        }))
    }
}

impl<'a> Run<'a> {
    /// Takes one step, or says where it has come to rest.
    fn step(&mut self, board: &mut Posts<'_, '_>) -> Result<Option<Rest>> {
        let next = self.state.next(board)?;
        let has_joined = self.state.proposal().is_some() || !matches!(next, board::Next::Post(_));
        if let Some(words) = self.options.words.as_ref().filter(|_| has_joined)
            && self.posted.insert("approval".into())
            && !self
                .state
                .proposal()
                .is_some_and(|approved| approved.has_words(words))
        {
            let share = self.old_share()?;
            let bytes = self.approve(board, words, share)?;
            self.state = self.home.store(&bytes)?;
            let names = self
                .state
                .proposal()
                .map(Proposal::people)
                .unwrap_or_default()
                .iter();
            let holders = names
                .filter(|part| part.new_seat.is_some())
                .map(|part| &part.name);
            ui::say(format!(
                "Approved. The new holders are {}.",
                ui::list(holders)
            ));
            ui::warn_of(
                self.state
                    .proposal()
                    .iter()
                    .flat_map(|approved| approved.warnings()),
            );
            return Ok(None);
        }
        match next {
            board::Next::Post(post) => {
                self.once(&post.name)?;
                self.folder.post(&post)?;
            }
            board::Next::Approve => return self.ask(board),
            board::Next::Deal { name, .. } => {
                self.once(&name)?;
                self.deal(&name)?;
            }
            board::Next::Finish { set, seat, .. } => self.finish(board, &set, seat)?,
            board::Next::Wait(progress) => {
                if progress.stage > Stage::Propose {
                    ui::say(show::table(&progress));
                } else if !board.latest().is_empty() {
                    ui::say(
                        "No proposal on the board has your request in it. If you joined late, ask for a new one before anyone approves.",
                    );
                }
                ui::say(format!(
                    "{} Keep any old share, and run this again.",
                    show::waiting(&progress)
                ));
                return Ok(Some(Rest::Waits(progress.stage, progress.waiting_for)));
            }
            board::Next::Done(outcome) => return Ok(Some(Rest::Done(outcome.into()))),
            _ => {
                return Err(Failure::new(
                    "the library gave an answer that this command does not know",
                ));
            }
        }
        Ok(None)
    }

    fn once(&mut self, name: &str) -> Result {
        match self.posted.insert(name.into()) {
            true => Ok(()),
            false => Err(
                Failure::at(name, "was posted, but cannot be read back from the board")
                    .hint("see to the folder, or use a new one"),
            ),
        }
    }

    fn old_share_path(&self) -> Option<PathBuf> {
        self.options
            .share
            .clone()
            .or_else(|| self.home.recall(Memo::OldShare))
    }

    fn old_share(&self) -> Result<Option<Source<'a>>> {
        let path = self
            .old_share_path()
            .filter(|_| self.state.request().old_share().is_some());
        path.map(|path| self.loader.one(&path, Kind::Share))
            .transpose()
    }

    fn approve(
        &self,
        board: &Posts<'_, '_>,
        words: &str,
        mut share: Option<Source<'_>>,
    ) -> Result<regrow::SecretBytes> {
        let approved =
            self.state
                .approve(board, words, share.as_mut().map(|share| &mut share.file));
        approved.map_err(|error| about_share(&error, share.as_ref()))
    }

    /// Shows each proposal that this person is in, and asks about it if anyone is there to ask.
    fn ask(&mut self, board: &Posts<'_, '_>) -> Result<Option<Rest>> {
        let mut share = self.old_share()?;
        let mut sound = Vec::new();
        let mut refusals = Vec::new();
        for proposal in board
            .proposals()
            .iter()
            .filter(|proposal| self.state.is_in(proposal))
        {
            match self
                .state
                .review(proposal, share.as_mut().map(|share| &mut share.file))
            {
                Ok(own) => sound.push((proposal, own)),
                Err(error) => refusals.push(about_share(&error, share.as_ref())),
            }
        }
        let refusal = sound.is_empty().then(|| refusals.pop()).flatten();
        refusals.iter().for_each(Failure::warn);
        refusal.map_or(Ok(()), Err)?;
        if sound.len() > 1 {
            ui::warn(format!(
                "there are {} proposals. Approve only the one whose words are read on the call.",
                sound.len()
            ));
        }
        let can_ask = Terminal::open().is_some();
        for (proposal, own) in sound {
            show::proposal(proposal, Some(own));
            if can_ask
                && terminal::confirm("Has all that happened, and do you approve?", false).is_ok()
            {
                let bytes = self.approve(board, &proposal.words().to_string(), share)?;
                self.state = self.home.store(&bytes)?;
                return Ok(None);
            }
        }
        let yes = if self.options.yes {
            " --yes never approves."
        } else {
            ""
        };
        ui::say(match can_ask {
            true => "\nNothing was approved.".into(),
            false => format!(
                "\nThere is no terminal to ask on. To approve, pass the 16 words that you heard with --words.{yes}"
            ),
        });
        let own = self.state.request().name().into();
        Ok(Some(Rest::Waits(Stage::Approve, vec![own])))
    }

    fn deal(&self, name: &str) -> Result {
        let missing =
            || Failure::new("to deal, your old share is needed").hint("name it with --share");
        let mut share = self.old_share()?.ok_or_else(missing)?;
        self.folder.post_with(name, |output| {
            let mut sink = output.start()?;
            let dealt = self.state.deal(&mut share.file, &mut sink);
            dealt.map_err(|error| Failure::of(&error, &[&share.name], &[&output.name]))?;
            Ok(sink)
        })
    }
}

fn about_share(error: &Error, share: Option<&Source<'_>>) -> Failure {
    let failure = Failure::of(error, share.map(|share| &share.name).as_slice(), &[""]);
    match error.reason() {
        Some(Reason::OldShareNeeded | Reason::NotJoinedShare { .. }) => {
            failure.hint("name it with --share")
        }
        Some(Reason::WordsDiffer) => failure
            .hint("check each word. To see the proposals that are there, run this without --words"),
        _ => failure,
    }
}

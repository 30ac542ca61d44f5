//! `regrow reshare next`: the library's state machine, with files for its inputs and outputs.

mod approve;
mod boxes;
mod keep;
mod new_kit;
mod retire;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::Args;
use regrow::inputs::File;
use regrow_ceremonies::board::{self, Board, Outcome, Proposal, Stage, State};
use serde_json::json;

use super::board::BoardFolder;
use super::home::{Home, Memo, Step};
use super::show;
use crate::args::{Keys, Look};
use crate::commands::storage;
use crate::failure::{Failure, Result};
use crate::files::{Loader, Source};
use crate::ui;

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
    /// Approve the plan that an earlier run has shown you, by its 16 words as you heard them on the call
    #[arg(long, value_name = "TEXT")]
    words: Option<String>,
    /// It approves nothing here
    #[arg(short, long, hide = true)]
    yes: bool,
    /// Print one JSON object, on failure too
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
        let home = Home::take_if_joined(&self.state)?.ok_or_else(|| no_reshare(&self.state))?;
        let loader = Loader::new(&self.keys)?;
        let mut run = Run {
            options: &self,
            loader: &loader,
            state: home.find(&loader)?.ok_or_else(|| no_reshare(&self.state))?,
            folder,
            home,
            posted: HashSet::new(),
        };
        if let Some(output) = &self.output {
            let hint = "choose another name. A share is encrypted only if you joined with --recipient, or with an encrypted one";
            storage::check_name(output, &run.state.keeping()?, hint)?;
        }
        run.copy_share()?;
        let mut whole = board::WholeDeals::default();
        let rest = loop {
            let mut inputs = run.folder.inputs()?;
            let mut board = Board::read(inputs.files_mut());
            board.follow(&whole);
            let rest = run.step(&mut board);
            whole = board.whole_deals();
            let findings = board.findings().to_vec();
            if !matches!(rest, Ok(None)) {
                show::passed_over(&inputs, &findings);
            }
            if let Some(rest) = rest? {
                if matches!(rest, Rest::Waits(..)) {
                    run.post_boxes(&inputs)?;
                }
                run.make_kit()?;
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
        ui::json::record(json!({
            "stage": stage.to_string(),
            "waiting_for": waiting_for,
            "cheats": run.state.proposal().map(Proposal::cheats),
            "old_share_may_go": old_share_may_go,
            "set": new,
            "share": run.new_share().map(|path| ui::json::path(&path)),
        }));
        Ok(())
    }
}

impl<'a> Run<'a> {
    /// Takes one step, or says where it has come to rest.
    fn step(&mut self, board: &mut Posts<'_, '_>) -> Result<Option<Rest>> {
        let next = self.state.next(board)?;
        let has_joined = self.state.proposal().is_some() || !matches!(next, board::Next::Post(_));
        let is_approved = |words| {
            self.state
                .proposal()
                .is_some_and(|own| own.has_words(words))
        };
        let words = self.options.words.as_deref();
        if let Some(words) = words.filter(|words| has_joined && !is_approved(words)) {
            return self.approve_by_words(board, words).map(|()| None);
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
            board::Next::Finish { set, seat, .. } => return self.finish(board, &set, seat),
            board::Next::Wait(progress) => {
                if progress.stage > Stage::Propose {
                    ui::say(show::table(&progress));
                }
                ui::warn_of(progress.warnings.clone());
                ui::say(format!(
                    "{} Keep any old share, and run this again.",
                    show::waiting(&progress)
                ));
                return Ok(Some(Rest::Waits(progress.stage, progress.waiting_for)));
            }
            board::Next::Done(outcome) => return Ok(Some(Rest::Done(outcome.into()))),
            _ => return Err(Failure::unknown_answer()),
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
        path.map(|path| self.loader.own(&path)).transpose()
    }

    /// Stores a step for good, and goes on from what is read back.
    fn store(&mut self, step: Step, bytes: &[u8]) -> Result {
        self.home.store(step, bytes)?;
        let state = self.home.find(self.loader)?;
        self.state = state.ok_or_else(|| no_reshare(&self.home.path))?;
        Ok(())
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

fn no_reshare(home: &Path) -> Failure {
    Failure::at(ui::path(home), "holds no reshare, or one that was given up")
        .hint("name the folder that `regrow reshare join` made")
}

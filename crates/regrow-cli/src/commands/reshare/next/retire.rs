//! Telling a person that the reshare is done, and whether their old share may go.

use std::path::Path;

use regrow::board::{Outcome, Retirement, Stage};
use regrow::{Kind, Warning};

use super::{Rest, Run};
use crate::ui;

impl Run<'_> {
    pub(super) fn retire(&self, outcome: &Outcome) -> Rest {
        let new = &outcome.set;
        ui::say(format!(
            "Done: all the new holders have confirmed {}.{}",
            ui::set(new),
            ui::secret_id(new)
        ));
        ui::say(match outcome.cheats {
            0 => "It was NOT checked against a cheating dealer.".into(),
            cheats => format!(
                "It was checked against {}.",
                ui::count(cheats, "cheating dealer")
            ),
        });
        let had_share = self.state.request().old_share().is_some();
        let told = (self.old_share_path()).and_then(|old| self.tell_of(&old, outcome));
        if told.is_none() && had_share {
            ui::say("To hear whether your old share may go, name it with --share.");
        }
        ui::warn_of((new.terms().is_box() && had_share).then_some(Warning::KeepBoxes));
        Rest {
            stage: Stage::Done,
            waiting_for: Vec::new(),
            old_share_may_go: told == Some(true),
        }
    }

    /// Says whether the share at `old` may go, unless there is none.
    fn tell_of(&self, old: &Path, outcome: &Outcome) -> Option<bool> {
        let open = |path: &Path| self.loader.find(&[path], Some(Kind::Share)).into_one().ok();
        let (set, _) = open(old)?.share().ok()?;
        let new = self.new_share();
        let whole = |path: &Path| path.canonicalize().ok();
        let places = new.as_deref().and_then(whole).zip(whole(old));
        if places.is_some_and(|(new, old)| new != old && new.starts_with(old)) {
            ui::warn(
                "your new share lies inside your old kit. Move it out, and name it with -o, to hear whether that may go.",
            );
            return Some(false);
        }
        let name = ui::path(old);
        let verdict = outcome.retirement(&set, new.as_deref().and_then(open));
        match verdict {
            Retirement::MayGo => ui::say(format!(
                "Your old share, in {name}, may go. Destroy it, with its copies and its sheet:\nenough old shares open the secret for as long as they exist."
            )),
            Retirement::After(remedy) => ui::say(format!(
                "That is not enough for certainty.\nNext: {}",
                ui::hint(remedy)
            )),
            Retirement::NewShareNeeded => ui::warn(
                "your new share is no longer where it was written, so KEEP the old one.\nIf you have moved it, name it with -o. If it is lost, the other new holders can repair it.",
            ),
            _ => ui::say(format!(
                "{name} is not of the set that this reshare replaces. KEEP IT."
            )),
        }
        Some(verdict == Retirement::MayGo)
    }
}

//! The steps of a reshare on a board, for everyone at one desk.

use super::{Desk, Run};

impl Desk {
    /// The words of the one proposal on `board`.
    #[track_caller]
    pub fn words(&self, board: &str) -> String {
        let status = self.ok(&format!("reshare status --board {board} --json"));
        status.json()["words"].as_str().unwrap().to_owned()
    }

    /// `reshare next --json`. In `flags`, `{}` stands for the state's name.
    pub fn next(&self, board: &str, state: &str, flags: &str) -> Run {
        let flags = flags.replace("{}", state);
        self.run(&format!(
            "reshare next {state} --board {board} --json {flags}"
        ))
    }

    /// Everyone reads the plan, approves it, and goes on to the end. The result is each one's last run.
    #[track_caller]
    pub fn finish_reshare(&self, board: &str, states: &[&str], flags: &str) -> Vec<Run> {
        let approving = format!("{flags} --words '{}'", self.words(board));
        let mut runs = Vec::new();
        for flags in [flags, &approving, flags, flags, flags] {
            runs.clear();
            for state in states {
                runs.push(self.next(board, state, flags).exits(0));
            }
        }
        for run in &runs {
            assert_eq!(run.json()["stage"], "done", "{}", run.stderr);
        }
        runs
    }
}

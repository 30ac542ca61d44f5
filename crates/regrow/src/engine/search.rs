//! Which members to leave out next, when a pass has given a wrong result.

use std::collections::{BTreeSet, VecDeque};

/// Enough for one false input among any number, two among 80, or three among 25. It counts only
/// inputs that no fingerprint can tell from true ones.
pub(super) const MOST_PASSES: usize = 4096;

pub(super) type Excluded = BTreeSet<usize>;

/// A breadth-first search over sets of members to leave out, which starts with none.
pub(super) struct Search {
    likely: VecDeque<Excluded>,
    /// Tried only when the likely ones have run out.
    unlikely: VecDeque<Excluded>,
    tried: BTreeSet<Excluded>,
}

impl Search {
    pub(super) fn new() -> Self {
        Self {
            likely: VecDeque::from([Excluded::new()]),
            unlikely: VecDeque::new(),
            tried: BTreeSet::new(),
        }
    }

    /// The next set that is new, and that `leaves_enough` members.
    pub(super) fn next(&mut self, leaves_enough: impl Fn(&Excluded) -> bool) -> Option<Excluded> {
        while self.tried.len() < MOST_PASSES {
            let excluded = self
                .likely
                .pop_front()
                .or_else(|| self.unlikely.pop_front())?;
            if leaves_enough(&excluded) && self.tried.insert(excluded.clone()) {
                return Some(excluded);
            }
        }
        None
    }

    /// The pass without `excluded` failed, and `member` may be why.
    pub(super) fn suspect(&mut self, excluded: &Excluded, member: usize, is_likely: bool) {
        let queue = if is_likely {
            &mut self.likely
        } else {
            &mut self.unlikely
        };
        if queue.len() < 4 * MOST_PASSES {
            queue.push_back(excluded.iter().copied().chain([member]).collect());
        }
    }
}

//! Which set, seat and request an operation is about.

use crate::format::{Id, Input, Role};
use crate::outcome::Fault;
use crate::value::{Seat, SetId};

/// Which inputs an operation may use. The rest are set aside and named.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Wanted {
    pub(crate) set: Option<SetId>,
    pub(crate) seat: Option<Seat>,
    pub(crate) request: Option<Id>,
}

impl Wanted {
    /// Whichever set most of the inputs are of, if they are enough. Look for
    /// [`Fault::is_other_set`] among the findings before you trust that choice.
    pub fn any() -> Self {
        Self::default()
    }

    /// Only this set. Without it, nothing tells a whole set that someone made up from the real one.
    pub fn set(self, set: SetId) -> Self {
        Self {
            set: Some(set),
            ..self
        }
    }

    /// Whether a set has been named.
    pub fn names_set(&self) -> bool {
        self.set.is_some()
    }

    pub(crate) fn admits<C: ?Sized>(&self, input: &Input<C>) -> Result<(), Fault> {
        if let (Some(wanted), Ok(set)) = (self.set, input.set())
            && set.id() != wanted
        {
            return Err(Fault::OtherSet(set.id()));
        }
        let Role::Piece { request, .. } = input.header.role else {
            return Ok(());
        };
        if self.seat.is_some_and(|seat| seat != input.header.seat) {
            return Err(Fault::OtherSeat(input.header.seat));
        }
        match self.request.zip(request) {
            Some((wanted, found)) if wanted != found => Err(Fault::OtherRequest),
            _ => Ok(()),
        }
    }
}

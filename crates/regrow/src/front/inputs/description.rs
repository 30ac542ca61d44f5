//! What a file is, and all that is public about it.

use super::File;
#[cfg(feature = "age")]
use crate::ceremony::request::Request;
use crate::ceremony::rollcall::Proof;
#[cfg(feature = "foreign")]
use crate::foreign;
use crate::format::{Info, inspect};
use crate::outcome::Error;
use crate::value::Kind;

/// What [`File::describe`] found. Nothing in it has been verified.
#[derive(Debug)]
#[non_exhaustive]
#[allow(
    clippy::large_enum_variant,
    reason = "one is made for a file that is shown"
)]
pub enum Description {
    /// A share or a piece; or a kind of which only its name is public.
    Basics(Info),
    /// A request for a repair.
    #[cfg(feature = "age")]
    Request(Request),
    /// An answer to a roll call.
    Proof(Proof),
    /// A request for another tool's share.
    #[cfg(feature = "foreign")]
    ForeignRequest(foreign::Request),
    /// A helper's public part in such a repair.
    #[cfg(feature = "foreign")]
    Card(foreign::Card),
    /// That helper's private part.
    #[cfg(feature = "foreign")]
    State(Box<foreign::State>),
}

impl File<'_> {
    /// Reads all of a small message, and the header and the trailer of anything else.
    pub fn describe(&mut self) -> Result<Description, Error> {
        let info = self.parse(|file| inspect(file))?;
        Ok(match info.kind {
            #[cfg(feature = "foreign")]
            Kind::Request
                if self.parse(|file| crate::value::Purpose::of(file))?
                    == crate::value::Purpose::Foreign =>
            {
                Description::ForeignRequest(self.parse(|file| foreign::Request::read(file))?)
            }
            #[cfg(feature = "foreign")]
            Kind::Card => Description::Card(self.parse(|file| foreign::Card::read(file))?),
            #[cfg(feature = "foreign")]
            Kind::State => {
                Description::State(Box::new(self.parse(|file| foreign::State::read(file))?))
            }
            #[cfg(feature = "age")]
            Kind::Request => Description::Request(self.parse(|file| Request::read(file))?),
            Kind::Proof => Description::Proof(self.parse(|file| Proof::read(file))?),
            _ => Description::Basics(info),
        })
    }
}

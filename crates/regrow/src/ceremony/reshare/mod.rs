//! Moving a secret to a new set of holders, without putting it together.
//!
//! The secret is a sum of one term from each of k old holders, the dealers. Each deals its term under
//! the new parameters, and each new holder adds up the k parcels that it gets. The same four steps
//! refresh a set, add and remove holders, and change the threshold.
//!
//! A dealer who cheats learns nothing, but can spoil the new set; that shows only when it is
//! combined. k old shares open the secret for as long as they exist.
//!
//! ```
//! use std::io::Cursor;
//! use regrow::keys::Identity;
//! use regrow::reshare::{self, Proposal};
//! use regrow::{Params, Request, stream};
//!
//! let old = regrow::split(b"seed", &Params::new(2, 3)?)?;
//! let set = stream::verify(Cursor::new(&old[0]))?.set;
//!
//! // Each new holder makes a request, and anyone proposes.
//! let params = Params::new(3, 4)?;
//! let made = params.seats().map(|seat| Request::reshare(seat, None, None));
//! let (requests, identities): (Vec<_>, Vec<_>) = made.collect::<Result<_, _>>()?;
//! let dealers: Vec<_> = set.params().seats().take(2).collect();
//! let proposal = Proposal::new(&set, &dealers, &params, set.terms().label(), &requests)?;
//!
//! // The dealers confirm `proposal.words()`, and deal.
//! let mut parcels = vec![vec![Vec::new(); 4]; 2];
//! for (share, outputs) in old.iter().zip(&mut parcels) {
//!     reshare::deal(Cursor::new(share), &proposal, outputs)?;
//! }
//!
//! // The new holders accept, exchange receipts, and finish.
//! let (mut drafts, mut receipts) = (vec![Vec::new(); 4], Vec::new());
//! for (seat, identity) in identities.iter().enumerate() {
//!     let identity = Identity::parse(identity, || None)?;
//!     let opened = parcels.iter().map(|dealt| identity.decrypt(Cursor::new(&dealt[seat])));
//!     let mut opened = opened.collect::<Result<Vec<_>, _>>()?;
//!     receipts.push(reshare::accept(&mut opened, &identity, &mut drafts[seat])?.receipt);
//! }
//! let mut new = vec![Vec::new(); 4];
//! for (draft, share) in drafts.iter().zip(&mut new) {
//!     reshare::finish(Cursor::new(draft), &receipts, share)?;
//! }
//! assert_eq!(&*regrow::combine(&new[1..])?, b"seed");
//! # Ok::<(), regrow::Error>(())
//! ```

mod accept;
mod deal;
mod finish;
mod proposal;
mod receipt;

pub use accept::{Accepted, accept};
pub use deal::deal;
pub use finish::{Finished, finish};
pub use proposal::Proposal;
pub use receipt::Receipt;

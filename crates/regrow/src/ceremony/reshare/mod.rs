//! Moving a secret to a new set of holders, without putting it together, file by file.
//!
//! People should use the module `board`, which is built on this one and takes one call. This is for MSR
//! sets and for scripts.
//!
//! The secret is a sum of one term from each of any k old holders. Each dealer deals its term under the
//! new parameters, and each new holder adds up the parcels that it gets. The same four steps refresh a
//! set, add and remove holders, and change the threshold.
//!
//! **Name more than k dealers.** With k+e, every k of them make the whole reshare, and [`finish`] checks
//! that all came to the same, which stops e cheats. That protocol is regrow's own, and unaudited. With
//! exactly k, a dealer who cheats can spoil the new set unnoticed, or swap the secret of one that has no
//! secret id. k old shares open the secret for as long as they exist.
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
//! let dealers: Vec<_> = set.params().seats().collect();
//! let proposal = Proposal::new(&set, &dealers, &params, set.terms().label(), &requests)?;
//!
//! // The dealers confirm `proposal.words()`, and deal.
//! let mut parcels = vec![vec![Vec::new(); 4]; 3];
//! for (share, outputs) in old.iter().zip(&mut parcels) {
//!     reshare::deal(Cursor::new(share), &proposal, outputs)?;
//! }
//!
//! // The new holders confirm their parcels' words, accept, exchange receipts, and finish.
//! let (mut drafts, mut receipts) = (vec![Vec::new(); 4], Vec::new());
//! for (seat, identity) in identities.iter().enumerate() {
//!     let identity = Identity::parse(identity, || None)?;
//!     let opened = parcels.iter().map(|dealt| identity.decrypt(Cursor::new(&dealt[seat])));
//!     let mut opened = opened.collect::<Result<Vec<_>, _>>()?;
//!     let review = reshare::review(&mut opened, &identity)?;
//!     receipts.push(review.accept(&mut opened, &identity, &mut drafts[seat])?.receipt);
//! }
//! let mut new = vec![Vec::new(); 4];
//! for (draft, share) in drafts.iter().zip(&mut new) {
//!     assert_eq!(reshare::finish(Cursor::new(draft), &receipts, share)?.cheats, 1);
//! }
//! assert_eq!(&*regrow::combine(&new[1..])?, b"seed");
//! # Ok::<(), regrow::Error>(())
//! ```

mod accept;
mod conclusion;
mod deal;
mod descent;
mod differences;
#[cfg(feature = "board")]
mod direct;
mod finish;
mod parcels;
mod proposal;
mod receipt;
mod sum;
mod term;

pub use accept::{Accepted, Review, accept, review};
#[cfg(feature = "board")]
pub(crate) use conclusion::Conclusion;
pub use deal::deal;
#[cfg(feature = "board")]
pub(crate) use direct::Direct;
pub use finish::{Finished, finish, finish_as};
pub use proposal::Proposal;
pub use receipt::Receipt;

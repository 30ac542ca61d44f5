//! **Layer 2: outcomes as data.** It may use `value`.
//!
//! Whatever a person must be told is a typed value here. Each has an English `Display` that names no
//! command and no button, so a front end may use that, or word the value in its own way and language.

mod document_fault;
mod error;
mod fault;
mod foreign_reason;
mod mistake;
mod reason;
mod remedy;
mod tally;
mod warning;

use std::fmt;

pub use document_fault::{DocumentFault, DocumentFormat};
pub use error::{Error, ErrorKind};
pub use fault::{Fault, Finding};
pub use foreign_reason::{Clash, ForeignReason};
pub use mistake::Mistake;
pub use reason::{Caption, PrintedShare, Reason};
pub use remedy::Remedy;
pub use tally::{GroupTally, Person};
pub use warning::Warning;

/// Joins `items` with commas.
pub(crate) fn list<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

/// "1 piece", "2 pieces".
fn count(number: usize, thing: impl fmt::Display) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

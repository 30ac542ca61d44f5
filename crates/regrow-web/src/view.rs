//! The public facts of a set, for the screens.

use regrow::{Mode, Seat, Set, Words};
use serde::Serialize;

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Terms {
    label: Option<String>,
    /// As 2031-12-24.
    date: Option<String>,
    owner: Option<String>,
    note: Option<String>,
    k: usize,
    n: usize,
    d: usize,
    #[cfg_attr(feature = "types", ts(type = "Mode"))]
    mode: Mode,
    seats: Vec<Holder>,
    is_box: bool,
    group: Option<Membership>,
}

/// A set's group, and how many of how many groups it takes.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
struct Membership {
    name: String,
    needed: usize,
    groups: usize,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
struct Holder {
    seat: u8,
    name: Option<String>,
    contact: Option<String>,
    spare: bool,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct ShareSet {
    #[serde(flatten)]
    terms: Terms,
    id: String,
    secret_id: Option<String>,
    epoch: u32,
}

pub(crate) fn terms(terms: &regrow::Terms) -> Terms {
    let params = terms.params();
    let holder = |seat: Seat| Holder {
        seat: seat.get(),
        name: terms.holder(seat).map(String::from),
        contact: terms.contact(seat).map(String::from),
        spare: params.is_spare(seat),
    };
    Terms {
        label: terms.label().map(String::from),
        date: terms.date().map(|date| date.to_string()),
        owner: terms.owner().map(String::from),
        note: terms.note().map(String::from),
        k: params.k(),
        n: params.n(),
        d: params.d(),
        mode: params.mode(),
        seats: params.seats().map(holder).collect(),
        is_box: terms.is_box(),
        group: terms
            .policy()
            .zip(terms.group())
            .map(|(policy, group)| Membership {
                name: group.name().into(),
                needed: policy.needed(),
                groups: policy.groups().len(),
            }),
    }
}

pub(crate) fn set(set: &Set) -> ShareSet {
    ShareSet {
        terms: terms(set.terms()),
        id: set.id().to_string(),
        secret_id: set.secret_id().map(|id| id.to_string()),
        epoch: set.epoch(),
    }
}

pub(crate) fn seats(seats: impl IntoIterator<Item = Seat>) -> Vec<u8> {
    seats.into_iter().map(Seat::get).collect()
}

pub(crate) fn words(words: &Words) -> Vec<&'static str> {
    words.as_slice().to_vec()
}

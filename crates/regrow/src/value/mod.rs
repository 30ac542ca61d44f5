//! **Layer 1: plain values**, all of them public knowledge. It uses no other layer.

mod box_id;
mod date;
mod foreign_format;
mod kind;
mod language;
mod params;
mod purpose;
mod seat;
mod secret_id;
mod set_id;
mod shape;

pub use box_id::BoxId;
pub use date::Date;
#[cfg_attr(
    not(feature = "foreign"),
    expect(unreachable_pub, reason = "`foreign` exports it")
)]
pub use foreign_format::Format;
pub use kind::Kind;
pub use language::Language;
pub use params::{Mode, Params, ParamsBuilder, ParamsError};
pub use purpose::Purpose;
pub use seat::Seat;
pub use secret_id::SecretId;
pub use set_id::SetId;
pub use shape::Code;
pub(crate) use shape::{Shape, gcd};

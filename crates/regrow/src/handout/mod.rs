//! **What a holder is handed: a sheet of paper, or a kit.** It stands beside the ceremonies, uses only
//! their `stream`, and decides nothing about shares or secrets.

pub mod kit;
pub mod paper;
mod texts;

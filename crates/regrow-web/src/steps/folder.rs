//! What the page must know to look through a folder as the library does.

use regrow::inputs::{DEEPEST_IN_FOLDER, MOST_IN_FOLDER, is_no_input};
use serde::{Deserialize, Serialize};

use crate::desk::Desk;
use crate::notice::Result;

/// The names of what is in one folder.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Listing {
    names: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Sifted {
    /// For each name, whether it is looked at.
    are_inputs: Vec<bool>,
    /// The most files and folders below the folder that was given, and the most steps down to one.
    most: usize,
    deepest: usize,
}

impl Listing {
    pub(super) fn sift(self, _: &Desk<'_>) -> Result<Sifted> {
        Ok(Sifted {
            are_inputs: self.names.iter().map(|name| !is_no_input(name)).collect(),
            most: MOST_IN_FOLDER,
            deepest: DEEPEST_IN_FOLDER,
        })
    }
}

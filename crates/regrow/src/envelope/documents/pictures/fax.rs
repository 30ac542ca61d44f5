//! Fax coding (CCITT groups 3 and 4), in which scanners store black-and-white pages.

use hayro_ccitt::{DecodeSettings, Decoder, EncodingMode};

use super::{DAMAGED, Grey, Size};
use crate::envelope::documents::DocumentFault;

pub(in crate::envelope::documents) struct Fax {
    pub(in crate::envelope::documents) mode: EncodingMode,
    /// The width that was coded, which may be rounded up from the picture's.
    pub(in crate::envelope::documents) columns: u32,
    pub(in crate::envelope::documents) has_line_ends: bool,
    pub(in crate::envelope::documents) rows_are_aligned: bool,
}

struct Rows {
    picture: Grey,
    done: usize,
}

impl Fax {
    /// Keeps the rows before any damage, as the codes may be among them.
    pub(in crate::envelope::documents) fn decode(
        &self,
        data: &[u8],
        size: Size,
    ) -> Result<Grey, DocumentFault> {
        Size {
            width: self.columns as usize,
            ..size
        }
        .check()?;
        if size.height == 0 {
            return Err(DAMAGED);
        }
        let settings = DecodeSettings {
            columns: self.columns,
            rows: size.height as u32,
            end_of_block: true,
            end_of_line: self.has_line_ends,
            rows_are_byte_aligned: self.rows_are_aligned,
            encoding: self.mode,
            strict: false,
            cancel: None,
        };
        let mut rows = Rows {
            picture: Grey::white(size),
            done: 0,
        };
        let outcome = hayro_ccitt::decode(data, &mut rows, &settings);
        if outcome.is_err() && rows.done == 0 {
            Err(DAMAGED)
        } else {
            Ok(rows.picture)
        }
    }
}

impl Decoder for Rows {
    fn push_row(&mut self, changes: &[u32]) {
        let Size { width, height } = self.picture.size;
        if self.done == height {
            return;
        }
        let row = &mut self.picture.pixels[self.done * width..][..width];
        for run in changes.chunks(2) {
            let end = run.get(1).map_or(width, |&end| width.min(end as usize));
            row[end.min(run[0] as usize)..end].fill(0);
        }
        self.done += 1;
    }
}

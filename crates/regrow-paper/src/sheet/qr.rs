//! A share as QR codes.

use fast_qr::{ECL, QRBuilder};
use regrow_core::outcome::{Error, Reason};
use regrow_core::support::SecretBytes;
use regrow_envelope::text::qr_codes;

/// The most bytes of a share in one QR code: they fit version 20 (97 by 97 modules) at level M.
const LONGEST_PART: usize = 400;
/// Two halves and their parity fill one row of the sheet.
const FEWEST_PARTS: usize = 2;

const _: () = assert!(super::LONGEST_SHARE.div_ceil(LONGEST_PART) < u8::MAX as usize);

/// The modules of one code, row by row: 1 for dark.
pub(super) struct QrSymbol {
    modules: SecretBytes,
    width: usize,
}

impl QrSymbol {
    /// The smallest code at level M that holds `text`.
    fn new(text: &[u8]) -> Result<Self, Error> {
        let code = QRBuilder::new(text).ecl(ECL::M).build().map_err(|_| {
            Error::invalid(Reason::Unprintable(
                "a part of the share does not fit a QR code".into(),
            ))
        })?;
        let width = code.size;
        let modules = code.data[..width * width].iter();
        let modules = modules.map(|module| u8::from(module.value()));
        Ok(Self {
            modules: modules.collect::<Vec<_>>().into(),
            width,
        })
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// The column, row and length of each unbroken run of dark modules.
    pub(super) fn dark_runs(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        super::canvas::dark_runs(&self.modules, self.width)
    }
}

/// The QR codes of a share of at most `LONGEST_SHARE` bytes. The last is a parity code, so any one
/// may be lost.
pub(super) fn symbols(share: &[u8]) -> Result<Vec<QrSymbol>, Error> {
    let count = share.len().div_ceil(LONGEST_PART).max(FEWEST_PARTS) + 1;
    qr_codes::cut(share, count as u8)
        .iter()
        .map(|text| QrSymbol::new(text))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_part_fits_the_largest_version() {
        let full = symbols(&[0xa5; 2 * LONGEST_PART]).unwrap();
        assert_eq!(
            full.iter().map(QrSymbol::width).collect::<Vec<_>>(),
            [97; 3]
        );
        assert_eq!(symbols(&[0xa5; 2 * LONGEST_PART + 1]).unwrap().len(), 4);
    }
}

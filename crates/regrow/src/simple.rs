//! One call for each operation, on bytes in memory.

use std::io::Cursor;

use crate::stream::{self, Wanted};
use crate::{Error, ErrorKind, Finding, Kind, Params, Seat, SecretBytes, Terms};

fn cursors<B: AsRef<[u8]>>(inputs: &[B]) -> Vec<Cursor<&[u8]>> {
    inputs
        .iter()
        .map(|input| Cursor::new(input.as_ref()))
        .collect()
}

/// These calls cannot say which set they used, so they do not choose among several.
fn refuse_mixture(findings: Vec<Finding>) -> Result<(), Error> {
    let is_mixed = findings.iter().any(|finding| finding.fault.is_other_set());
    if is_mixed {
        Err(Error::new(ErrorKind::Ambiguous, findings))
    } else {
        Ok(())
    }
}

/// Splits `secret` into n shares; the one for seat 1 comes first.
pub fn split(secret: &[u8], params: &Params) -> Result<Vec<SecretBytes>, Error> {
    let mut shares = vec![SecretBytes::new(); params.n()];
    stream::split(&Terms::new(*params), secret, &mut shares)?;
    Ok(shares)
}

/// The secret, from any k good shares among `shares`. It has been verified.
///
/// Bad shares are passed over if enough are left; [`stream::combine`] names them even then. Shares
/// of more than one set are refused.
pub fn combine(shares: &[impl AsRef<[u8]>]) -> Result<SecretBytes, Error> {
    let combined = stream::combine(&mut cursors(shares), &Wanted::any(), || {
        Ok(SecretBytes::new())
    })?;
    refuse_mixture(combined.findings).map(|()| combined.output)
}

/// The piece that `share` gives for the repair of `seat`. It is as private as a share; see
/// [`stream::assist`].
pub fn assist(share: &[u8], seat: Seat) -> Result<SecretBytes, Error> {
    let mut piece = SecretBytes::new();
    stream::assist(Cursor::new(share), seat, &mut piece)?;
    Ok(piece)
}

/// The lost share, byte for byte, from any d good pieces among `pieces`. It has been verified.
///
/// An unconditional set has no fingerprints, so there this needs one piece more than d.
/// [`stream::repair`] can do without it, and says so.
pub fn repair(pieces: &[impl AsRef<[u8]>]) -> Result<SecretBytes, Error> {
    let repaired = stream::repair(&mut cursors(pieces), &Wanted::any(), || {
        Ok(SecretBytes::new())
    })?;
    if !repaired.checked {
        let d = repaired.set.params().d();
        let kind = ErrorKind::TooFew {
            kind: Kind::Piece,
            needed: d + 1,
            good: d,
        };
        return Err(Error::new(kind, repaired.findings));
    }
    refuse_mixture(repaired.findings).map(|()| repaired.output)
}

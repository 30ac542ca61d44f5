//! The file identifier of a sheet's PDF, which is the hash of the share that it shows.
//!
//! Drawing a sheet and searching it takes a thousand times as long as reading its share as text. By
//! this identifier, a sheet is known to repeat a share that has been read. Whoever forges one hides
//! only their own file.

/// How many bytes of a PDF's end [`share_on_sheet`] needs.
pub const SHEET_END: usize = 192;

/// The identifier for a sheet of `share`. It is both halves of the PDF's `ID`.
pub fn sheet_id(share: &[u8]) -> Vec<u8> {
    let hash = zeroize::Zeroizing::new(blake3::Hasher::new())
        .update(share)
        .finalize();
    hash.to_hex().as_bytes().to_vec()
}

/// The hash of the share on a sheet that ends with `end`, if it ends exactly as regrow wrote it. A
/// program that changes a PDF writes another end.
pub fn share_on_sheet(end: &[u8]) -> Option<blake3::Hash> {
    let end = str::from_utf8(&end[end.len().saturating_sub(SHEET_END)..]).ok()?;
    let (ids, offset) = end
        .rsplit_once("/ID [(")?
        .1
        .split_once(")]\n>>\nstartxref\n")?;
    offset.strip_suffix("\n%%EOF")?.parse::<u32>().ok()?;
    let (id, _) = ids.split_once(") (").filter(|(id, again)| id == again)?;
    blake3::Hash::from_hex(id).ok()
}

//! A fuzzer cannot guess a hash, so this makes a record's length and check fit.

/// `file` with its first record's check made right, and its length too if the file is too short.
pub fn mend(file: &[u8]) -> Option<Vec<u8>> {
    let stated = u32::from_le_bytes(*file.get(9..)?.first_chunk()?) as usize;
    let len = stated.min(file.len().checked_sub(21)?);
    let mut file = file.to_vec();
    file[9..13].copy_from_slice(&(len as u32).to_le_bytes());
    let check = blake3::derive_key("regrow v1 record", &file[..13 + len]);
    file[13 + len..][..8].copy_from_slice(&check[..8]);
    Some(file)
}

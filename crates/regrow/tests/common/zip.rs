//! A small writer of zip files, whose entries may lie about themselves.

use miniz_oxide::deflate::compress_to_vec;

pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) deflated: Vec<u8>,
    pub(crate) len: u32,
    pub(crate) checksum: u32,
}

pub(crate) fn entry(name: &str, file: impl AsRef<[u8]>) -> Entry {
    let file = file.as_ref();
    Entry {
        name: name.to_owned(),
        deflated: compress_to_vec(file, 1),
        len: file.len() as u32,
        checksum: rawzip::crc32(file),
    }
}

pub(crate) fn zip(entries: &[Entry]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut directory = Vec::new();
    for entry in entries {
        let mut fields = vec![20, 0, 0, 0, 8, 0, 0, 0, 0, 0];
        for number in [
            entry.checksum,
            entry.deflated.len() as u32,
            entry.len,
            entry.name.len() as u32,
        ] {
            fields.extend(number.to_le_bytes());
        }
        let offset = (file.len() as u32).to_le_bytes();
        directory.extend(
            [
                b"PK\x01\x02\x14\0",
                &fields[..],
                &[0; 10],
                &offset,
                entry.name.as_bytes(),
            ]
            .concat(),
        );
        file.extend(
            [
                b"PK\x03\x04",
                &fields[..],
                entry.name.as_bytes(),
                &entry.deflated,
            ]
            .concat(),
        );
    }
    let count = (entries.len() as u16).to_le_bytes();
    let len = (directory.len() as u32).to_le_bytes();
    let offset = (file.len() as u32).to_le_bytes();
    [
        &file[..],
        &directory,
        b"PK\x05\x06\0\0\0\0",
        &count,
        &count,
        &len,
        &offset,
        &[0; 2],
    ]
    .concat()
}

//! A box in a zip file is read in place, and a box's files are written as a zip file.

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use rawzip::{CompressionMethod, Crc32Option, DataDescriptorOutput, ZipArchiveWriter};
use regrow::inputs::Inputs;
use regrow::{Fault, Reason};
use regrow_boxes::{Opened, unzip_boxes};
use regrow_ceremonies::stream::Wanted;

use crate::common::boxes::*;
use crate::common::*;

/// Stored, and deflated at two levels.
const LEVELS: [Option<u8>; 3] = [None, Some(0), Some(1)];

/// Each member has the CRC of its bytes as they were before they were damaged at `places`.
fn zip(level: Option<u8>, members: &[(&str, &[u8], &[usize])]) -> Vec<u8> {
    let mut zip = ZipArchiveWriter::new(Vec::new());
    for (name, sound, places) in members {
        let bytes = flipped(sound, places);
        let (method, bytes) = match level {
            None => (CompressionMethod::STORE, bytes),
            Some(level) => (
                CompressionMethod::DEFLATE,
                miniz_oxide::deflate::compress_to_vec(&bytes, level),
            ),
        };
        let file = zip.new_file(*name).compression_method(method);
        let (mut file, _) = file.crc32(Crc32Option::Skip).start().unwrap();
        file.write_all(&bytes).unwrap();
        let descriptor = DataDescriptorOutput::new(rawzip::crc32(sound), sound.len() as u64);
        file.finish(descriptor).unwrap();
    }
    zip.finish().unwrap()
}

#[test]
fn a_member_is_read_at_any_offset() {
    let mut bytes = vec![0; (3 << 20) + 7];
    blake3::Hasher::new().finalize_xof().fill(&mut bytes);
    // These bytes take Huffman codes, and shrink a little.
    bytes.iter_mut().for_each(|byte| *byte &= 0x3f);
    for level in LEVELS {
        let file = Cursor::new(zip(level, &[("a", &bytes, &[])]));
        let mut unzipped = unzip_boxes(file, 1 << 20, &|_, _, _| true).unwrap();
        let (_, member) = &mut unzipped.boxes[0];
        for offset in [2_500_000, 0, 3 << 20, (1 << 20) - 1, 1 << 20, 2_097_000, 5] {
            let mut found = Vec::new();
            member.seek(SeekFrom::Start(offset as u64)).unwrap();
            member.take(70_000).read_to_end(&mut found).unwrap();
            assert!(found == bytes[offset..bytes.len().min(offset + 70_000)]);
        }
    }
}

#[test]
fn copies_that_are_damaged_in_their_zips_mend_each_other() {
    let owner = Owner::sealed();
    let text = vec![7; 4 * CHUNK];
    let file = owner.pack(1, &text);
    for level in LEVELS {
        let kit = |seat: usize, places| {
            let share = ("kit/share", &owner.shares[seat][..], &[][..]);
            Cursor::new(zip(level, &[("kit/box.age", &file, places), share]))
        };
        let mut inputs = Inputs::for_boxes();
        inputs.add("one.zip", kit(0, &[0, 2 * CHUNK]));
        inputs.add("two.zip", kit(1, &[3 * CHUNK]));
        let mut unlocked = inputs.unlock(&Wanted::any()).unwrap();
        assert_eq!(unlocked.boxes.len(), 1);
        assert!(files_in(&mut unlocked.boxes[0].opened).unwrap() == only(&text));
    }
}

#[test]
fn a_newer_box_that_is_damaged_in_a_zip_is_not_passed_over() {
    let owner = Owner::sealed();
    let (old, new) = (owner.pack(1, "old"), owner.pack(2, "new"));
    for level in LEVELS {
        let unlock = |place: usize| {
            let kit = zip(
                level,
                &[("box.age", &old, &[]), ("box-2.age", &new, &[place])],
            );
            owner.unlock(&vec![("kit.zip".into(), kit)])
        };
        assert_eq!(fault(unlock(new.len() - 1)), Fault::DamagedBox);
        assert!(matches!(reason(unlock(0)), Reason::BoxMayBeNewer(name) if name.contains("box-2")));
    }
}

#[test]
fn a_zipped_kit_may_be_longer_than_any_document() {
    let owner = Owner::sealed();
    let file = owner.pack(1, vec![0; 129 << 20]);
    let kit = zip(
        None,
        &[("share", &owner.shares[0], &[]), ("renamed", &file, &[])],
    );
    let mut inputs = Inputs::for_boxes();
    inputs.add("kit.zip", Cursor::new(kit));
    inputs.add("other", Cursor::new(owner.shares[1].clone()));
    let mut unlocked = inputs.unlock(&Wanted::any()).unwrap();
    let contents = unlocked.boxes[0].opened.contents().unwrap();
    assert_eq!(contents.entries[0].len, 129 << 20);
}

#[test]
fn the_other_members_are_held_to_the_limit() {
    let file = zip(
        None,
        &[("box", &[0; 9000], &[]), ("other", &[0; 2000], &[])],
    );
    let rest = |limit| unzip_boxes(Cursor::new(&file), limit, &|path, _, _| path == "box");
    assert!(rest(4000).is_some_and(|unzipped| unzipped.rest.len() < 2300));
    assert!(rest(2000).is_none());
}

#[test]
fn repacked_files_are_those_of_the_box() {
    let (owner, unsealed) = (Owner::sealed(), Owner::unsealed());
    let files = vec![("a".into(), vec![1; 200_000]), ("d/é".into(), Vec::new())];
    let file = pack(&owner.lock, 1, &files);
    let mut opened = Opened::new(&owner.identity(), Cursor::new(file)).unwrap();
    let (entries, mut repacked) = (opened.contents().unwrap().entries, Vec::new());
    opened.repack("all", &entries, &mut repacked).unwrap();
    let again = unsealed.unlock(&as_boxes(&[&unsealed.encrypt(&repacked)]));
    let moved = files
        .into_iter()
        .map(|(path, bytes)| (format!("all/{path}"), bytes));
    assert!(again.unwrap() == Vec::from_iter(moved));
}

#[test]
fn zip_files_that_nest_under_the_name_of_a_box_are_not_followed() {
    use crate::common::zip::{entry, zip};

    let share = regrow::split(b"seed", &regrow::Params::new(2, 3).unwrap()).unwrap();
    let text = regrow::text::encode(regrow::Kind::Share, &share[0]).unwrap();
    let mut file = zip(&[entry("box.age", &text)]);
    for _ in 0..40 {
        file = zip(&[entry("box.age", [b"PKxx", &file[..]].concat())]);
    }
    let mut inputs = regrow::inputs::Inputs::for_boxes();
    inputs.add("kit.zip", std::io::Cursor::new(file));
    let files = inputs.files().iter().map(|file| file.origin());
    assert!(files.chain(inputs.boxes()).all(|it| it.place.len() <= 1));
}

#[test]
fn no_fault_of_a_zip_lets_an_older_box_pass_for_the_newest() {
    let owner = Owner::sealed();
    let (old, new) = (owner.pack(1, "old"), owner.pack(2, "new"));
    let text = regrow::text::encode(regrow::Kind::Share, &owner.shares[2]).unwrap();
    let unlock = |kit| {
        owner.unlock(&vec![
            ("box.age".into(), old.clone()),
            ("k.zip".into(), kit),
        ])
    };

    let with_text = zip(None, &[("share.txt", &text, &[]), ("box.age", &new, &[])]);
    let twins = zip(None, &[("box.age", &old, &[]), ("box.age", &new, &[9])]);
    let long_path = "folder/".repeat(20) + "box.age";
    let deflated = zip(Some(1), &[("a", &[1; 9], &[]), ("box.age", &new, &[])]);
    let kits = [
        with_text[..with_text.len() - 30].to_vec(),
        zip(Some(1), &[("inner.zip", &twins, &[])]),
        zip(None, &[(&long_path, &[0; 2000], &[])]),
        [&[0; 4096], &deflated[..]].concat(),
        [&[b'x'; 4096], &deflated[..]].concat(),
        b"<html><p>Sign in to download this file.</p></html>".to_vec(),
        Vec::new(),
    ];
    for (case, kit) in kits.into_iter().enumerate() {
        let result = unlock(kit).map_err(|error| error.reason().cloned());
        assert!(
            matches!(result, Err(Some(Reason::BoxMayBeNewer(_)))),
            "{case}"
        );
    }

    let unreadable = ("Index/Document.iwa", &b"a"[..], &[][..]);
    let kit = zip(Some(1), &[unreadable, ("box.age", &new, &[])]);
    assert!(unlock(kit).unwrap() == only("new"));
}

#[test]
fn a_damaged_member_is_not_decoded_again_for_each_read() {
    use std::cell::Cell;

    use crate::common::zip::{entry, zip};

    struct Counted<'a>(Cursor<Vec<u8>>, &'a Cell<usize>);
    impl Read for Counted<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            (self.0.read(buffer)).inspect(|count| self.1.set(self.1.get() + count))
        }
    }
    impl Seek for Counted<'_> {
        fn seek(&mut self, to: SeekFrom) -> std::io::Result<u64> {
            self.0.seek(to)
        }
    }

    // Empty stored blocks, and no last one.
    let mut member = entry("box.age", [0; 100]);
    member.deflated = b"\0\0\0\xff\xff".repeat(20_000);
    let count = Cell::new(0);
    let file = Counted(Cursor::new(zip(&[member])), &count);
    let mut unzipped = unzip_boxes(file, 1 << 20, &|_, _, _| true).unwrap();
    let (_, member) = &mut unzipped.boxes[0];
    for offset in 0..100 {
        member.seek(SeekFrom::Start(offset)).unwrap();
        assert!(member.read(&mut [0]).is_err());
    }
    assert!(count.get() < 400_000);
}

#[test]
fn a_private_key_under_the_name_of_a_box_stops_a_board() {
    let key = keys::Key::post_quantum().private;
    let file = zip(None, &[("box-key.age", key.as_bytes(), &[])]);
    let mut board = Inputs::of(regrow::Kind::Post);
    board.add("kit.zip", Cursor::new(file));
    let exposed = board.require_safe_board().unwrap_err();
    assert_eq!(exposed.fault, Fault::KeyExposed);
}

//! Checking, mending and salvaging.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::Mutex;

use regrow::inputs::Inputs;
use regrow::{ErrorKind, Fault, Reason, Warning};
use regrow_boxes::{Attributes, BoxOutput, Opened, Time};

use crate::common::boxes::*;
use crate::common::*;
use crate::seal::forger::*;

/// A place in the chunk that has this `index`.
fn in_chunk(file: &[u8], index: usize) -> usize {
    header_len(file) + 16 + index * CHUNK + 9
}

/// `file`, with another MAC that is well-formed.
fn with_other_mac(file: &[u8]) -> Vec<u8> {
    let (mut file, at) = (file.to_vec(), header_len(file) - 20);
    file[at] = if file[at] == b'A' { b'B' } else { b'A' };
    file
}

#[test]
fn damage_at_any_place_fails_a_holders_check() {
    let owner = Owner::sealed();
    let whole = owner.pack(5, "will");
    let (start, set) = (header_len(&whole), &owner.set);
    assert_eq!(owner.check(&whole), Ok(Some(5)));
    let is_whole = |file: Vec<u8>| {
        let mut inputs = Inputs::for_boxes();
        inputs.add_beside([("box.age".to_owned(), Ok(Cursor::new(file)))]);
        let shelf = inputs.shelf(set);
        assert_eq!(shelf.boxes.len() + shelf.lost.len(), 1);
        shelf.boxes.iter().any(|whole| !whole.is_mended)
    };
    assert!(is_whole(whole.clone()));
    for at in 0..whole.len() {
        // The lowest bit mostly leaves Base64 well-formed, which in the MAC only the key can notice.
        let mut file = whole.clone();
        file[at] ^= if (start - 44..start - 1).contains(&at) {
            0x80
        } else {
            1
        };
        assert!(!is_whole(file), "{at}");
    }
    for at in (0..whole.len())
        .step_by(97)
        .chain([start - 9, start, whole.len() - 1])
    {
        let longer = [&whole[..=at], &whole[at..]].concat();
        for file in [flipped(&whole, &[at]), whole[..at].to_vec(), longer] {
            assert_eq!(owner.check(&file), Err(Fault::DamagedBox), "{at}");
        }
    }
    assert_eq!(owner.check(&vec![0; whole.len()]), Err(Fault::DamagedBox));
}

#[test]
fn a_box_opens_whatever_has_become_of_its_mac() {
    let owner = Owner::sealed();
    let whole = owner.pack(5, "will");
    let (other, broken) = (
        with_other_mac(&whole),
        flipped(&whole, &[header_len(&whole) - 20]),
    );
    assert_eq!(owner.check(&other), Ok(Some(5)));
    let mended = owner.mend(&as_boxes(&[&broken])).remove(0);
    assert_eq!(owner.check(&mended), Ok(Some(5)));
    for file in [&other, &broken, &mended] {
        assert_eq!(by_stock_age(&owner, file), None);
        assert_eq!(owner.unlock(&as_boxes(&[file])).unwrap(), only("will"));
    }
    assert!(owner.mend(&as_boxes(&[&other, &whole, &whole])) == [&whole[..]]);
    for lost in [&broken, &mended] {
        for copies in [[&lost[..], &whole], [&whole, lost]] {
            assert!(owner.mend(&as_boxes(&copies)) == [&whole[..]]);
        }
    }
}

#[test]
fn copies_that_are_damaged_in_different_runs_make_a_whole_box() {
    let (owner, will) = (Owner::sealed(), bytes(1, 150_000));
    let whole = owner.pack(5, &will);
    let start = header_len(&whole);
    // Each with the run that it spoils, or 3 for the header.
    let spoilt = [
        (3, flipped(&whole, &[900])),
        (3, flipped(&whole, &[start - 99])),
        (0, flipped(&whole, &[start])),
        (0, flipped(&whole, &[in_chunk(&whole, 0)])),
        (1, flipped(&whole, &[in_chunk(&whole, 1)])),
        (2, whole[..whole.len() - 1].to_vec()),
    ];
    for (i, (run, one)) in spoilt.iter().enumerate() {
        for (j, (other_run, other)) in spoilt.iter().enumerate() {
            let files = as_boxes(&[one, other]);
            let (shelf, opened) = (owner.shelf(&files), owner.unlock(&files));
            if run != other_run {
                assert!(shelf.lost.is_empty() && shelf.boxes[0].is_mended, "{i} {j}");
                assert!(owner.mend(&files) == [&whole[..]], "{i} {j}");
                assert!(opened.unwrap() == only(&will), "{i} {j}");
            } else {
                assert!(shelf.boxes.is_empty() && !shelf.lost.is_empty(), "{i} {j}");
                assert!(opened.is_err(), "{i} {j}");
            }
        }
    }
    let headless = [&vec![0; start], &whole[start..]].concat();
    assert!(owner.mend(&as_boxes(&[&headless, &spoilt[4].1])) == [whole]);
}

#[test]
fn a_box_that_changes_after_its_check_is_not_copied() {
    struct Changing<'a>(&'a Mutex<Cursor<Vec<u8>>>);
    impl Read for Changing<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.lock().unwrap().read(buffer)
        }
    }
    impl Seek for Changing<'_> {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.0.lock().unwrap().seek(to)
        }
    }

    for owner in [Owner::sealed(), Owner::unsealed()] {
        let file = Mutex::new(Cursor::new(owner.pack(5, "will")));
        let mut inputs = Inputs::for_boxes();
        inputs.add("box.age", Changing(&file));
        let whole = inputs.shelf(&owner.set).boxes.remove(0);
        whole.write(io::sink()).unwrap();
        *file.lock().unwrap().get_mut().last_mut().unwrap() ^= 1;
        assert_eq!(fault(whole.write(io::sink())), Fault::DamagedBox);
    }
}

#[test]
fn salvage_gives_the_files_in_sound_runs_and_no_byte_of_another() {
    let owner = Owner::sealed();
    // In the chunks 0, 0 to 1, 1 to 2, 2, and 2 to 3. The list is in the last.
    let sizes = [1000, 100_000, 50_000, 1000, 60_000];
    let mut files = Files::from_iter((0..5).map(|i| (i.to_string(), bytes(i as u64, sizes[i]))));
    // The names in an archive inside the box are not the box's.
    files[3].1 = by_stock_age(&owner, &owner.pack(4, "inner")).unwrap();
    let whole = pack(&owner.lock, 5, &files);
    let hit = |chunk| flipped(&whole, &[in_chunk(&whole, chunk)]);
    let forged = Parts::of(&owner, &whole).with(|it| it.rewrite(|plain| plain[500] ^= 1));
    let forged_without_list = forged[..forged.len() - 1].to_vec();
    for (file, saved, named, has_list) in [
        (hit(0), "234", "01234", true),
        (forged, "234", "01234", true),
        (hit(1), "034", "01234", true),
        (hit(2), "01", "01234", true),
        (hit(3), "0123", "01234", false),
        (forged_without_list, "23", "234", false),
    ] {
        assert!(owner.unlock(&as_boxes(&[&file])).is_err());
        let mut opened = Opened::new(&owner.identity(), Cursor::new(file)).unwrap();
        let remains = opened.salvage_contents().unwrap();
        assert_eq!(remains.warnings.contains(&Warning::ListLost), !has_list);
        assert_eq!(
            String::from_iter(remains.entries.iter().map(|it| &*it.path)),
            named
        );
        for entry in &remains.entries {
            let truth = &files[entry.path.parse::<usize>().unwrap()].1;
            let (mut streamed, mut released) = (Vec::new(), Vec::new());
            let is_saved = saved.contains(&entry.path);
            assert_eq!(
                opened.extract(entry, &mut streamed).is_ok(),
                is_saved,
                "{saved}"
            );
            assert_eq!(opened.release(entry, &mut released).is_ok(), is_saved);
            assert!(truth.starts_with(&streamed));
            assert!(released == if is_saved { &truth[..] } else { &[] });
        }
    }
}

/// The box is as docs/format.md has it, and opens.
fn assert_sound(owner: &Owner, file: &[u8], will: &[u8]) {
    let again = Parts::of(owner, file).with(|it| {
        it.rehash();
        it.sign(&signer_of(owner));
    });
    assert!(again == file);
    assert_eq!(owner.check(file), Ok(Some(5)));
    assert!(owner.unlock(&as_boxes(&[file])).unwrap() == only(will));
}

#[test]
fn a_box_of_any_size_near_a_boundary_is_sound() {
    let owner = Owner::sealed();
    let plain_len = |file: &[u8]| by_stock_age(&owner, file).unwrap().len();
    for chunks in [1, 16] {
        let end = chunks << 16;
        let near = end - 1000;
        let fitting = near + end - plain_len(&owner.pack(5, bytes(1, near)));
        for len in fitting - 1..=fitting + 1 {
            let will = bytes(1, len);
            let file = owner.pack(5, &will);
            assert_eq!(plain_len(&file) + fitting, end + len);
            assert_eq!(header_len(&file) > 30_000, chunks == 16 && len > fitting);
            assert_sound(&owner, &file, &will);
            let last = flipped(&file, &[file.len() - 1]);
            assert_eq!(owner.check(&last), Err(Fault::DamagedBox));
        }
    }
}

#[test]
fn a_box_of_more_than_1024_chunks_is_mended_by_runs_of_two() {
    let (owner, will) = (Owner::sealed(), bytes(1, 1024 << 16));
    let whole = owner.pack(5, &will);
    assert_sound(&owner, &whole, &will);
    let padded = Parts::of(&owner, &whole).with(|it| *it.seal().last_mut().unwrap() = 1);
    assert_eq!(owner.check(&padded), Err(Fault::DamagedBox));
    drop((will, padded));

    let hit = |chunk| flipped(&whole, &[in_chunk(&whole, chunk)]);
    let first = hit(2);
    assert!(owner.shelf(&as_boxes(&[&first, &hit(3)])).boxes.is_empty());
    assert!(owner.mend(&as_boxes(&[&first, &hit(1024)])) == [whole]);
}

#[test]
fn a_box_is_read_back_as_it_was_written_or_not_at_all() {
    for owner in [Owner::sealed(), Owner::unsealed()] {
        let mut packer = owner.lock.pack(Time::default(), Vec::new()).unwrap();
        (packer.add_file("a", Attributes::default(), &b"will"[..])).unwrap();
        let packed = packer.finish().unwrap();
        let whole = &packed.output;
        packed.read_back(Cursor::new(whole)).unwrap();
        let (short, long) = (
            whole[..whole.len() - 1].to_vec(),
            [whole, &[0][..]].concat(),
        );
        for file in [
            with_other_mac(whole),
            flipped(whole, &[whole.len() - 1]),
            short,
            long,
        ] {
            assert_eq!(
                reason(packed.read_back(Cursor::new(file))),
                Reason::BoxNotAsWritten
            );
        }
    }
}

#[test]
fn a_large_file_comes_out_the_same_on_several_cores() {
    let owner = Owner::sealed();
    let file = |len: u32| Vec::from_iter((0..len).map(|i| (i % 251) as u8));
    let files = [("a", 70_000), ("b", 1_300_000), ("c", 512 << 10)];
    let files = Files::from_iter(files.map(|(name, len)| (name.to_owned(), file(len))));
    let whole = pack(&owner.lock, 5, &files);
    let [one, other] = [7, 12].map(|chunk| flipped(&whole, &[in_chunk(&whole, chunk)]));
    let extracted = |copies: &[&[u8]]| {
        let mut inputs = owner.with_shares(&as_boxes(copies));
        let mut unlocked = inputs.unlock(&regrow::stream::Wanted::any()).unwrap();
        let opened = &mut unlocked.boxes[0].opened;
        let entries = opened.contents().unwrap().entries;
        Vec::from_iter(entries.iter().zip(&files).map(|(entry, (_, expected))| {
            let mut found = Vec::new();
            let result = opened.extract_in_parallel(entry, &mut found);
            (result.map(|()| found == *expected)).map_err(regrow::Error::into_fault)
        }))
    };
    assert_eq!(extracted(&[&whole]), vec![Ok(true); 3]);
    assert_eq!(extracted(&[&one, &other]), vec![Ok(true); 3]);
    assert_eq!(
        extracted(&[&one]),
        [Ok(true), Err(Fault::DamagedBox), Ok(true)]
    );
}

/// An output that is full after so many bytes.
struct Small(Vec<u8>, usize);

impl io::Write for Small {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .write(&bytes[..bytes.len().min(self.1 - self.0.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl BoxOutput for Small {
    fn rewrite_start(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.rewrite_start(bytes)
    }
}

#[test]
fn a_large_file_goes_in_whole_on_several_cores_or_the_outputs_own_error_comes() {
    let owner = Owner::sealed();
    // The last ends with a block, and with a core's part.
    for len in [1_114_096, 2_000_000, 29 * 65_535] {
        let file = Vec::from_iter((0..len).map(|i: u32| (i % 251) as u8));
        let pack = |room| {
            let mut packer = owner
                .lock
                .pack(Time::from_millis(5), Small(Vec::new(), room))?;
            packer.add_file_in_parallel("a", Attributes::default(), &file[..])?;
            packer.add_file_in_parallel("b", Attributes::default(), &b"after"[..])?;
            packer.finish().map(|packed| packed.output.0)
        };
        let whole = pack(usize::MAX).unwrap();
        let files = vec![("a".into(), file.clone()), ("b".into(), b"after".into())];
        assert!(owner.unlock(&as_boxes(&[&whole])).unwrap() == files);
        for room in [whole.len() - 1, whole.len() - 300_000] {
            assert!(matches!(
                pack(room).unwrap_err().kind(),
                ErrorKind::Write { .. }
            ));
        }
    }
}

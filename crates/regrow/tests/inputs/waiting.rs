//! Speed skips only what cannot change the result.

use std::io::{self, Cursor};

use regrow::inputs::Inputs;
use regrow::paper::{self, Size};
use regrow::{Code, Error, Kind, Mode, Params, Reason};
use regrow_ceremonies::stream::Wanted;
use regrow_envelope::documents::sheet_id;

use crate::common::zip::{entry, zip};
use crate::common::*;

const SECRET: &[u8] = b"pay to ana";

type Files = Vec<(String, Vec<u8>)>;

fn usual(secret: &[u8]) -> Vec<Vec<u8>> {
    split(secret, &Params::new(2, 3).unwrap())
}

fn saved(name: &str) -> Vec<u8> {
    let root = env!("CARGO_MANIFEST_DIR");
    std::fs::read(format!("{root}/../../vectors/cases/saved/share/{name}")).unwrap()
}

fn sheet(share: &[u8]) -> Vec<u8> {
    paper::print(share, Size::A4).unwrap().pdf.to_vec()
}

/// The sheet of `shown`, with the identifier of one of `claimed`. Whether it was read shows in the files.
fn mislabelled(shown: &[u8], claimed: &[u8]) -> Vec<u8> {
    let mut pdf = sheet(shown);
    let (old, new) = (sheet_id(shown), sheet_id(claimed));
    while let Some(at) = pdf.windows(old.len()).position(|window| window == old) {
        pdf[at..][..new.len()].copy_from_slice(&new);
    }
    pdf
}

/// A kit as a folder and as a zip file, with the sheet first.
fn kits(share: &[u8], sheet: &[u8]) -> [Inputs<'static>; 2] {
    let (mut folder, mut zipped) = (Inputs::of(Kind::Share), Inputs::of(Kind::Share));
    let files = [("sheet.pdf", sheet.to_vec()), ("share.txt", as_text(share))];
    add_folder(
        &mut folder,
        &files.clone().map(|(name, file)| (name.into(), file)),
    );
    let members = files.map(|(name, file)| entry(name, file));
    zipped.add("kit.zip", Cursor::new(zip(&members)));
    [folder, zipped]
}

fn put_off(mut inputs: Inputs<'static>, files: &Files) -> Inputs<'static> {
    inputs.put_off_documents();
    add_folder(&mut inputs, files);
    inputs
}

fn files(plain: &[Vec<u8>], documents: &[Vec<u8>]) -> Files {
    let all = documents.iter().chain(plain).enumerate();
    all.map(|(i, file)| (i.to_string(), file.clone())).collect()
}

fn recover(inputs: &mut Inputs<'_>, wanted: &Wanted) -> Result<Vec<u8>, Error> {
    inputs.read_enough_for(wanted);
    Ok(inputs.combine(wanted, || Ok(Vec::new()))?.output)
}

fn named(shares: &[Vec<u8>]) -> Wanted {
    Wanted::any().set(combine(shares).unwrap().set.id())
}

#[test]
fn a_sheet_beside_its_own_share_is_read_only_in_a_check() {
    let shares = usual(SECRET);
    for mut kit in kits(&shares[0], &mislabelled(&shares[1], &shares[0])) {
        assert_eq!((kit.files().len(), kit.rejects()), (1, vec![]));
        kit.check(&Wanted::any()).unwrap();
        assert_eq!(kit.files().len(), 2);
    }
}

#[test]
fn any_other_sheet_is_read() {
    let shares = usual(SECRET);
    let added_to = [&mislabelled(&shares[1], &shares[0])[..], b"\n% more\n"].concat();
    for sheet in [sheet(&shares[1]), added_to] {
        for mut kit in kits(&shares[0], &sheet) {
            assert_eq!(recover(&mut kit, &Wanted::any()).unwrap(), SECRET);
        }
    }
}

#[test]
fn a_sheet_stands_in_for_a_share_that_is_cut_off() {
    let shares = usual(SECRET);
    for mut kit in kits(&shares[0][..300], &sheet(&shares[0])) {
        kit.add("other", Cursor::new(shares[1].clone()));
        assert_eq!(recover(&mut kit, &Wanted::any()).unwrap(), SECRET);
    }
}

#[test]
fn documents_are_left_only_once_a_named_secret_is_verified() {
    let (shares, other) = (usual(SECRET), usual(b"pay to eve"));
    let wanted = named(&shares);
    let enough = files(&shares[..2], &[sheet(&other[0])]);

    let mut inputs = put_off(Inputs::of(Kind::Share), &enough);
    assert_eq!(recover(&mut inputs, &wanted).unwrap(), SECRET);
    assert_eq!(inputs.files().len(), 2);
    let error = inputs
        .combine(&Wanted::any(), || Ok(io::sink()))
        .unwrap_err();
    assert_eq!(error.reason(), Some(&Reason::NotAllSeen));

    let mut inputs = put_off(Inputs::of(Kind::Share), &enough);
    assert!(recover(&mut inputs, &Wanted::any()).is_err());
    assert_eq!(inputs.files()[0].origin().source, 0);

    // A PDF may hold a newer box.
    let mut inputs = put_off(Inputs::for_boxes(), &enough);
    inputs.read_enough_for(&wanted);
    assert_eq!(inputs.files().len(), 3);

    let too_few = files(&shares[..1], &[sheet(&other[0]), sheet(&shares[2])]);
    let mut inputs = put_off(Inputs::of(Kind::Share), &too_few);
    assert_eq!(recover(&mut inputs, &wanted).unwrap(), SECRET);
}

#[test]
fn an_id_that_vouches_for_nothing_leaves_nothing_unread() {
    let shares = split(SECRET, &params(2, 2, 3, Code::Mbr, Mode::Unconditional));
    let all = files(&shares[..2], &[sheet(&shares[2])]);
    let mut inputs = put_off(Inputs::of(Kind::Share), &all);
    assert_eq!(recover(&mut inputs, &named(&shares)).unwrap(), SECRET);
    assert_eq!(inputs.files().len(), 3);
}

#[test]
fn a_board_is_searched_but_for_its_pictures() {
    let is_safe = |name: &str| {
        let mut board = Inputs::of(Kind::Post);
        let file = saved(name);
        add_folder(&mut board, &[(name.into(), file)]);
        board.require_safe_board().is_ok()
    };
    assert!(is_safe("picture.png") && !is_safe("sheet.pdf"));
}

#[test]
fn a_picture_counts_beside_the_text_of_its_share_in_either_order() {
    let [picture, text] = ["picture.png", "password-manager.json"].map(saved);
    for is_picture_first in [true, false] {
        let mut inputs = Inputs::for_kits();
        inputs.put_off_documents();
        for is_picture in [is_picture_first, !is_picture_first] {
            match is_picture {
                true => add_folder(&mut inputs, &[("photo".into(), picture.clone())]),
                false => inputs.add("text", Cursor::new(text.clone())),
            }
        }
        inputs.read_documents();
        assert_eq!((inputs.files().len(), inputs.rejects()), (2, vec![]));
    }
}

#[test]
fn a_kits_damaged_share_is_named_although_a_picture_is_left() {
    let shares = usual(SECRET);
    let mut kit = files(&shares[..2], &[saved("picture.png")]);
    kit.extend(["regrow.html", "share-3.txt"].map(|name| (name.into(), b"junk".into())));
    let mut inputs = put_off(Inputs::of(Kind::Share), &kit);
    assert_eq!(recover(&mut inputs, &named(&shares)).unwrap(), SECRET);
    assert_eq!(inputs.rejects()[0].origin.name, "folder/share-3.txt");
}

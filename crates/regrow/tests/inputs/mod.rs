//! The front door: inputs as people have them, and outcomes as data.

mod checks;
mod folders;
mod kinship;
mod waiting;

use std::error::Error as _;
use std::io::{self, Cursor};

use regrow::inputs::{Description, Inputs, SeemsToBe};
use regrow::{ErrorKind, Fault, Kind, Params, Reason, Remedy, Request, Terms};
use regrow_ceremonies::stream::{self, Wanted};
use regrow_envelope::keys::{Identity, Recipient};

use crate::common::*;

fn usual() -> Vec<Vec<u8>> {
    split(b"seed", &Params::new(2, 3).unwrap())
}

#[test]
fn the_one_call_functions_take_text() {
    let shares = usual();
    let texts: Vec<_> = shares.iter().map(|share| as_text(share)).collect();
    assert_eq!(&*regrow::combine(&texts[1..]).unwrap(), b"seed");
    assert_eq!(&*regrow::combine(&[texts.concat()]).unwrap(), b"seed");
    let pieces = [0, 1].map(|i| as_text(&regrow::assist(&texts[i], seat(3)).unwrap()));
    assert_eq!(&*regrow::repair(&pieces).unwrap(), shares[2]);

    let error = regrow::combine(&[&b"junk"[..], &texts[0], &texts[0]]).unwrap_err();
    assert_eq!(
        faults(error.findings()),
        [(0, Fault::NotRegrow), (2, Fault::Repeated)]
    );
}

#[test]
fn each_file_remembers_its_source() {
    let shares = usual();
    let (request, identity) = Request::repair(seat(3), None, None).unwrap();
    let mut inputs = Inputs::any();
    inputs.add(
        "two",
        Cursor::new([as_text(&shares[0]), as_text(&shares[1])].concat()),
    );
    inputs.add("key", Cursor::new(identity));
    inputs.add("request", Cursor::new(request.to_bytes()));
    inputs.add_unreadable("gone", &io::ErrorKind::NotFound.into());

    let origins: Vec<_> = inputs
        .files()
        .iter()
        .map(|file| (file.origin().source, file.origin().line.is_some()))
        .collect();
    assert_eq!(origins, [(0, true), (0, true), (2, false)]);
    assert!(
        matches!(inputs.files_mut()[2].describe(), Ok(Description::Request(found)) if found == request)
    );
    let rejects = inputs.rejects();
    assert_eq!(
        (&rejects[0].seems_to_be, rejects[0].remedy()),
        (&Some(SeemsToBe::Identity), Some(Remedy::UseAsIdentity))
    );
    assert_eq!(rejects[1].origin.name, "gone");
}

#[test]
fn shares_are_split_to_recipients_and_opened_at_the_door() {
    let keys = [(); 2].map(|()| age::pq::Identity::generate());
    let terms = Terms::new(Params::new(2, 2).unwrap());
    let list = keys
        .iter()
        .map(|key| format!("{}\n", key.to_public()))
        .collect::<String>();
    let recipients = Recipient::parse_list(list.as_bytes(), &terms).unwrap();
    let mut shares = vec![Vec::new(); 2];
    stream::split_to(&terms, &b"seed"[..], &recipients, &mut shares).unwrap();
    assert_eq!(
        faults(regrow::combine(&shares).unwrap_err().findings()),
        [(0, Fault::Locked), (1, Fault::Locked)]
    );

    let secrets =
        keys.map(|key| age::secrecy::ExposeSecret::expose_secret(&key.to_string()).to_owned());
    let identity = Identity::parse(secrets.join("\n").as_bytes(), || None).unwrap();
    let mut inputs = Inputs::of(Kind::Share).with_identity(&identity);
    inputs.add("binary", Cursor::new(&shares[0]));
    inputs.add("text", Cursor::new(as_text(&shares[1])));
    assert_eq!(
        inputs
            .combine(&Wanted::any(), || Ok(Vec::new()))
            .unwrap()
            .output,
        b"seed"
    );
}

#[test]
fn refusals_are_values_and_errors_have_sources() {
    let shares = usual();
    let error = regrow::assist(&shares[0], seat(1)).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Refused(text) if text.contains("seat 1 itself")));
    assert_eq!(
        error.source().unwrap().downcast_ref(),
        Some(&Reason::OwnSeat(seat(1)))
    );

    let full = || Err::<Vec<u8>, _>(io::ErrorKind::StorageFull.into());
    let error = stream::combine(&mut cursors(&shares), &Wanted::any(), full).unwrap_err();
    assert_eq!(
        error
            .source()
            .unwrap()
            .downcast_ref::<io::Error>()
            .unwrap()
            .kind(),
        io::ErrorKind::StorageFull
    );
}

#[test]
fn a_text_in_utf_16_hides_none_that_is_joined_to_it() {
    let texts: Vec<_> = usual().iter().map(|share| as_text(share)).collect();
    let wide = |text: &[u8]| -> Vec<u8> { text.iter().flat_map(|&byte| [byte, 0]).collect() };
    for start in [&b"\xff\xfe"[..], b""] {
        let joined = [start, &wide(&texts[0]), &texts[1], &texts[2]].concat();
        let mut inputs = Inputs::of(Kind::Share);
        inputs.add("joined", Cursor::new(joined));
        assert_eq!((inputs.files().len(), inputs.rejects().len()), (3, 0));
    }
}

#[test]
fn a_source_with_too_many_blocks_is_refused() {
    let block = |i: u32| {
        String::from_utf8(as_text(&i.to_le_bytes()))
            .unwrap()
            .replace('\n', "\\n")
    };
    let export = format!(
        "{{\"items\": [\"{}\"]}}",
        (0..8200).map(block).collect::<Vec<_>>().join("\", \"")
    );
    let mut inputs = Inputs::of(Kind::Share);
    inputs.add("export.json", Cursor::new(export));
    let fault = inputs.rejects().pop().unwrap().fault;
    assert!(
        fault.to_string().contains("more than 8192 parts"),
        "{fault}"
    );
}

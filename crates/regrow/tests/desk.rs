//! A stranger sends the shares, the pieces or the key of a set that they have made up, and hopes that
//! those pass for the user's own.

mod common;

use std::io::{Cursor, Write};

use common::ceremony::Ceremony;
use common::*;
use regrow::desk::{Claim, Desk, Entry, Problem};
use regrow::{Error, ErrorKind, Fault, Kind, Mode, Params, Reason, Request, SetId, Warning, text};

type Bytes = Cursor<Vec<u8>>;

/// The page: it keeps the entries and the claim, and surveys after each change.
#[derive(Default)]
struct Page {
    entries: Vec<Vec<Vec<u8>>>,
    claim: Claim,
    passphrase: Option<&'static [u8]>,
}

impl Page {
    fn one_by_one(files: &[&[u8]]) -> Self {
        let mut page = Self::default();
        files.iter().for_each(|file| page.add(&[file]));
        page
    }

    /// Files that are dropped together.
    fn add(&mut self, files: &[&[u8]]) {
        let entries = files.iter().map(|file| vec![file.to_vec()]);
        self.entries.extend(entries);
        self.survey();
    }

    fn add_folder(&mut self, files: &[&[u8]]) {
        self.entries
            .push(files.iter().map(|file| file.to_vec()).collect());
        self.survey();
    }

    fn remove(&mut self, entry: usize) {
        self.entries.remove(entry);
        self.survey();
    }

    fn survey(&mut self) {
        self.claim = self.desk().survey().claim;
    }

    /// Everything has one name, as no rule may rest on names that a stranger chooses.
    fn desk(&self) -> Desk<Bytes> {
        let named = |file: &Vec<u8>| ("file".to_owned(), Cursor::new(file.clone()));
        let entries = self.entries.iter().map(|files| Entry {
            name: "entry".into(),
            files: files.iter().map(named).collect(),
            is_folder: files.len() > 1,
        });
        Desk::new(entries.collect(), self.claim, self.passphrase)
    }

    fn combine(&self) -> Result<(Vec<u8>, Vec<Warning>), Error> {
        let desk = self.desk();
        let combined = desk.answers(Kind::Share)?.combine(|| Ok(Vec::new()))?;
        Ok((combined.output, combined.warnings))
    }

    fn repair(&self) -> Result<Vec<u8>, Error> {
        let desk = self.desk();
        let repaired = desk.answers(Kind::Piece)?.repair(|| Ok(Vec::new()))?;
        Ok(repaired.output)
    }

    fn finish(&self) -> Result<Vec<u8>, Error> {
        let desk = self.desk();
        let mut share = Vec::new();
        desk.finish(&desk.receipts(), &mut share).map(|_| share)
    }

    fn doubts(&self) -> Vec<Reason> {
        let desk = self.desk();
        let doubt = |problem: &Problem<'_>| match problem {
            Problem::Key(_, error) => error.reason().cloned(),
            _ => None,
        };
        desk.survey().problems.iter().filter_map(doubt).collect()
    }
}

/// The user's set and the stranger's, both 2-of-3.
fn sets() -> [Vec<Vec<u8>>; 2] {
    [&b"true"[..], b"made up"].map(|secret| split(secret, &Params::new(2, 3).unwrap()))
}

fn id(shares: &[Vec<u8>]) -> SetId {
    set_of(&shares[0]).id()
}

fn as_text(kind: Kind, file: &[u8]) -> Vec<u8> {
    text::encode(kind, file).unwrap().to_vec()
}

/// The key of a request for seat 3, and the pieces that answer it.
fn asked(shares: &[Vec<u8>], set: Option<SetId>) -> (Vec<u8>, Vec<Vec<u8>>) {
    let (request, key) = Request::repair(seat(3), None, set).unwrap();
    let piece = |share: &Vec<u8>| {
        let mut piece = Vec::new();
        request.assist(Cursor::new(share), &mut piece).unwrap();
        piece
    };
    (key.to_vec(), shares[..2].iter().map(piece).collect())
}

fn is_other_set(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Input(Fault::OtherSet(_)))
}

#[test]
fn a_share_that_comes_first_and_alone_counts_as_the_users_own() {
    let [mine, _] = sets();
    let first = Claim::First(id(&mine), seat(2));
    let page = Page::one_by_one(&[b"a shopping list", &mine[1], &mine[0]]);
    assert_eq!(page.claim, first);
    assert_eq!(page.desk().own().unwrap().seat, seat(2));
    assert_eq!(page.combine().unwrap(), (b"true".to_vec(), vec![]));

    let (request, _) = Request::repair(seat(3), None, None).unwrap();
    let after_a_request = Page::one_by_one(&[&request.to_bytes(), &mine[1]]);
    assert_eq!(after_a_request.claim, first);

    let mut kit = Page::default();
    kit.add_folder(&[b"Read me", &as_text(Kind::Share, &mine[1]), &mine[1]]);
    assert_eq!(kit.claim, first);
}

#[test]
fn no_other_share_is_taken_for_the_users_own_unasked() {
    let [mine, sent] = sets();
    let (request, key) = Request::repair(seat(3), None, None).unwrap();
    let (other_key, locked) = asked(&sent, None);
    let request = as_text(Kind::Request, &request.to_bytes());
    let mail = [request.clone(), as_text(Kind::Share, &sent[0])].concat();
    let own_text = String::from_utf8(as_text(Kind::Share, &mine[0])).unwrap();
    let unmarked = own_text.lines().filter(|line| !line.starts_with('-'));
    let unmarked = Vec::from_iter(unmarked).join("\n");

    let mut in_a_folder = Page::default();
    in_a_folder.add_folder(&[&request, &sent[0]]);
    let mut left_over = Page::one_by_one(&[&mine[0], &sent[0]]);
    left_over.remove(0);
    let cut_off = &mine[0][..mine[0].len() / 2];
    let dropped = |files: &[&[u8]]| {
        let mut page = Page::default();
        page.add(files);
        page
    };
    let pages = [
        dropped(&[&sent[0], cut_off]),
        dropped(&[&sent[0], &request]),
        dropped(&[&sent[0], &locked[0]]),
        dropped(&[&sent[0], &sent[1]]),
        in_a_folder,
        left_over,
        Page::one_by_one(&[&mail]),
        Page::one_by_one(&[cut_off, &sent[0]]),
        Page::one_by_one(&[unmarked.as_bytes(), &sent[0]]),
        Page::one_by_one(&[&key, &sent[0]]),
        Page::one_by_one(&[&pieces(&mine[..2], 3)[0], &sent[0]]),
    ];
    for (number, page) in pages.iter().enumerate() {
        assert_eq!(page.claim, Claim::Open, "page {number}");
        let error = page.desk().own().unwrap_err();
        assert_eq!(error.reason(), Some(&Reason::NoOwnShare), "page {number}");
    }

    // Keys that are not used still show that the user is waiting, wherever they lie.
    let mut waiting = Page::default();
    waiting.add(&[&sent[0], &key, &other_key]);
    assert_eq!(waiting.claim, Claim::Open);
}

#[test]
fn a_disputed_share_stops_every_step_until_the_user_chooses() {
    let [mine, sent] = sets();
    let mut page = Page::one_by_one(&[&sent[0], &mine[0], &sent[1], &sent[2]]);
    let desk = page.desk();
    assert!(desk.survey().is_disputed);
    let kinds = [Kind::Share, Kind::Piece, Kind::Parcel];
    let errors = kinds.map(|kind| desk.answers(kind).unwrap_err());
    for error in errors.iter().chain([&desk.own().unwrap_err()]) {
        assert_eq!(error.reason(), Some(&Reason::OwnShareInDoubt));
    }

    page.claim = Claim::Chosen(id(&mine), seat(1));
    let error = page.combine().unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooFew { good: 1, .. }));
    page.add(&[&mine[2]]);
    assert_eq!(page.combine().unwrap().0, b"true");
}

#[test]
fn with_no_own_share_the_commands_rule_holds() {
    let [mine, sent] = sets();
    let mut page = Page::default();
    page.add(&[&mine[0], &mine[1], &sent[0]]);
    let warning = Warning::SeveralSets(id(&mine));
    assert_eq!(page.combine().unwrap(), (b"true".to_vec(), vec![warning]));
    page.add(&[&sent[1]]);
    assert!(page.combine().is_err());
}

#[test]
fn a_share_that_only_came_first_has_a_veto_and_silences_no_doubt() {
    let [first, other] = sets();
    let [ours, theirs] = [&first, &other].map(|shares| pieces(&shares[..2], 3));
    let vetoed = Page::one_by_one(&[&first[0], &theirs[0], &theirs[1]]);
    assert!(is_other_set(&vetoed.repair().unwrap_err()));

    let mut tied = Page::one_by_one(&[&first[0], &ours[0], &ours[1], &theirs[0], &theirs[1]]);
    assert!(tied.repair().is_err());
    tied.claim = Claim::Chosen(id(&first), seat(1));
    assert_eq!(tied.repair().unwrap(), first[2]);
}

#[test]
fn parcels_must_come_from_the_set_of_the_users_own_share() {
    let [mine, sent] = sets();
    let params = Params::new(2, 2).unwrap();
    let [honest, forged] = [&mine, &sent].map(|old| Ceremony::start(&old[..2], &params).given(0));
    let review = |parcels: &[Vec<u8>]| {
        let page = Page::one_by_one(&[&mine[2], &parcels[0], &parcels[1]]);
        page.desk().answers(Kind::Parcel)?.review()
    };
    assert_eq!(review(&honest).unwrap().parent, Some(id(&mine)));
    assert!(is_other_set(&review(&forged).unwrap_err()));
}

#[test]
fn a_sent_key_does_not_undo_the_set_that_a_request_has_fixed() {
    let [mine, sent] = sets();
    let (key, honest) = asked(&mine, Some(id(&mine)));
    let (sent_key, forged) = asked(&sent, None);
    let page = Page::one_by_one(&[&key, &honest[0], &honest[1]]);
    assert_eq!(page.repair().unwrap(), mine[2]);

    let plain = pieces(&sent[..2], 3);
    let in_one_mail = |key: &[u8], piece| [key, &as_text(Kind::Piece, piece)].concat();
    let (among, several) = (Reason::KeyAmongFiles, Reason::KeysOfSeveralRequests);
    for (files, doubts) in [
        (
            [&key[..], &sent_key, &forged[0], &forged[1]],
            [&several, &several],
        ),
        (
            [
                &key,
                &in_one_mail(&sent_key, &plain[0]),
                &forged[0],
                &forged[1],
            ],
            [&among, &several],
        ),
        (
            [
                &in_one_mail(&key, &pieces(&mine[..2], 3)[0]),
                &sent_key,
                &forged[0],
                &forged[1],
            ],
            [&among, &several],
        ),
        // Pieces that need no key.
        (
            [&key, &sent_key, &plain[0], &plain[1]],
            [&several, &several],
        ),
    ] {
        let page = Page::one_by_one(&files);
        assert_eq!(page.doubts(), doubts.map(Reason::clone));
        let error = page.repair().unwrap_err();
        assert_eq!(error.reason(), Some(&Reason::KeyNotInUse));
    }
}

#[test]
fn a_key_that_cannot_be_read_does_not_let_forged_pieces_in() {
    let [mine, sent] = sets();
    let (key, _) = asked(&mine, Some(id(&mine)));
    let forged = pieces(&sent[..2], 3);
    let mut mistyped = key.clone();
    mistyped.swap_remove(key.len() - 9);
    let too_long = [key.clone(), vec![b'\n'; 1 << 20]].concat();
    let mut in_a_folder = Page::default();
    in_a_folder.add_folder(&[&mistyped, &forged[0], &forged[1]]);
    let in_a_mail = [mistyped.clone(), as_text(Kind::Piece, &forged[0])].concat();
    for page in [
        in_a_folder,
        Page::one_by_one(&[&mistyped, &forged[0], &forged[1]]),
        Page::one_by_one(&[&in_a_mail, &forged[1]]),
        Page::one_by_one(&[&too_long, &forged[0], &forged[1]]),
    ] {
        assert_eq!(page.desk().survey().problems.len(), 1);
        let error = page.repair().unwrap_err();
        assert_eq!(error.reason(), Some(&Reason::KeyNotInUse));
    }
}

#[test]
fn a_request_and_pieces_as_text_are_not_taken_for_bad_keys() {
    let [mine, _] = sets();
    let (request, key) = Request::repair(seat(3), None, None).unwrap();
    let piece = |share: &Vec<u8>| {
        let mut piece = Vec::new();
        request.assist(Cursor::new(share), &mut piece).unwrap();
        as_text(Kind::Piece, &piece)
    };
    let mut page = Page::default();
    page.add_folder(&[&key, &as_text(Kind::Request, &request.to_bytes())]);
    page.add(&[&piece(&mine[0]), &piece(&mine[1])]);
    assert!(page.desk().survey().problems.is_empty());
    assert_eq!(page.repair().unwrap(), mine[2]);
}

#[test]
fn of_several_copies_the_sound_one_is_the_users_own() {
    let secret = bytes(1, 2000);
    let mine = split(&secret, &Params::new(2, 3).unwrap());
    let page = Page::one_by_one(&[&rot(&mine[0], 0), &mine[0]]);
    assert_eq!(page.desk().own().unwrap().file().origin().source, 1);
}

#[test]
fn a_forged_copy_of_an_unconditional_share_is_not_taken_for_the_users_own() {
    let params = Params::builder(2, 3).mode(Mode::Unconditional);
    let mine = split(b"true", &params.build().unwrap());
    let copied = Page::one_by_one(&[&mine[0], &as_text(Kind::Share, &mine[0])]);
    assert_eq!(copied.desk().own().unwrap().seat, seat(1));
    let error = Page::one_by_one(&[&lie(&mine[0]), &mine[0]])
        .desk()
        .own()
        .unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Input(Fault::Several(_))));
}

fn encrypted(recipient: &dyn age::Recipient, plain: &[u8]) -> Vec<u8> {
    let encryptor = age::Encryptor::with_recipients(std::iter::once(recipient)).unwrap();
    let mut file = encryptor.wrap_output(Vec::new()).unwrap();
    file.write_all(plain).unwrap();
    file.finish().unwrap()
}

#[test]
fn a_sent_key_does_not_lock_the_users_own_share_away() {
    use age::secrecy::ExposeSecret;
    let [mine, sent] = sets();
    let identity = age::pq::Identity::generate();
    let share = encrypted(&identity.to_public(), &mine[0]);
    let key = identity.to_string();
    let mut page = Page::one_by_one(&[&share, key.expose_secret().as_bytes()]);
    let first = Claim::First(id(&mine), seat(1));
    assert_eq!(page.claim, first);

    let [one, two] = [0, 1].map(|i| as_text(Kind::Share, &sent[i]));
    page.add(&[&[asked(&sent, None).0, one, two].concat()]);
    assert_eq!(
        (page.claim, page.doubts()),
        (first, vec![Reason::KeyAmongFiles])
    );
    assert!(page.combine().is_err());

    page.remove(1);
    page.remove(1);
    page.add(&[&sent[0], &sent[1]]);
    assert_eq!(page.claim, first);
    assert_eq!(
        page.combine().unwrap_err().reason(),
        Some(&Reason::OwnShareInDoubt)
    );
}

#[test]
fn the_set_that_a_key_names_holds_for_shares_too() {
    let [mine, sent] = sets();
    let (key, _) = asked(&mine, Some(id(&mine)));
    let page = Page::one_by_one(&[&key, &mine[0], &mine[1]]);
    assert_eq!(page.combine().unwrap().0, b"true");
    let is_doubted =
        |page: &Page| page.combine().unwrap_err().reason() == Some(&Reason::KeyMayNameOtherSet);
    let mut page = Page::one_by_one(&[&key, &sent[0], &sent[1]]);
    assert!(is_doubted(&page));
    page.add(&[&asked(&sent, None).0]);
    assert!(is_doubted(&page));

    // Anyone can name a parent, so a child needs the user's word. With that, no old key stands in the way.
    let child = Ceremony::start(&mine[..2], &Params::new(2, 2).unwrap()).finish();
    let (_, reshare_key) = Request::reshare(seat(1), None, Some(id(&mine))).unwrap();
    let mut page = Page::one_by_one(&[&child[0], &child[1], &reshare_key]);
    assert!(is_doubted(&page));
    page.claim = Claim::Chosen(id(&child), seat(1));
    page.add(&[&key]);
    assert_eq!(page.combine().unwrap().0, b"true");
}

#[test]
fn a_share_that_may_be_the_users_own_counts_against_pieces() {
    let [mine, sent] = sets();
    let repair = |from: &[Vec<u8>]| {
        let pieces = pieces(&from[..2], 3);
        Page::one_by_one(&[&pieces[0], &pieces[1], &mine[0]]).repair()
    };
    assert_eq!(repair(&mine).unwrap(), mine[2]);
    assert_eq!(
        repair(&sent).unwrap_err().reason(),
        Some(&Reason::OwnShareInDoubt)
    );
}

#[test]
fn a_key_for_something_else_stops_no_repair() {
    let [mine, _] = sets();
    let (key, honest) = asked(&mine, None);
    let tls = b"-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----\n";
    let mut page = Page::default();
    page.add_folder(&[&honest[0], &honest[1], tls]);
    page.add(&[&key]);
    assert_eq!(page.repair().unwrap(), mine[2]);
}

#[test]
fn a_key_that_is_encrypted_to_another_is_missed_even_in_a_folder() {
    use age::secrecy::ExposeSecret;
    let [mine, sent] = sets();
    let identity = age::pq::Identity::generate();
    let key = encrypted(&identity.to_public(), &asked(&mine, Some(id(&mine))).0);
    let forged = pieces(&sent[..2], 3);
    let mut page = Page::default();
    page.add_folder(&[&key, &forged[0], &forged[1]]);
    page.add(&[identity.to_string().expose_secret().as_bytes()]);
    assert_eq!(
        page.repair().unwrap_err().reason(),
        Some(&Reason::KeyNotInUse)
    );
}

#[test]
fn plain_pieces_wait_for_a_key_of_which_there_is_any_sign() {
    let [mine, sent] = sets();
    let (key, honest) = asked(&mine, Some(id(&mine)));
    let forged = pieces(&sent[..2], 3);
    let request = Request::repair(seat(3), None, None).unwrap().0.to_bytes();
    let cut_off = String::from_utf8(key.clone()).unwrap();
    let cut_off = cut_off.split_once("AGE-SECRET").unwrap().0.as_bytes();
    let mut scrypt = age::scrypt::Recipient::new("open".into());
    scrypt.set_work_factor(2);
    let locked_key = encrypted(&scrypt, &key);
    for sign in [&request, cut_off, &locked_key, &honest[0]] {
        let mut page = Page::default();
        page.add_folder(&[sign, &forged[0], &forged[1]]);
        assert_eq!(
            page.repair().unwrap_err().reason(),
            Some(&Reason::KeyNotInUse)
        );
    }

    let mut page = Page::one_by_one(&[&locked_key, &honest[0], &honest[1]]);
    page.passphrase = Some(b"open");
    assert!(page.desk().survey().problems.is_empty());
    assert_eq!(page.repair().unwrap(), mine[2]);
    let plain = pieces(&mine[..2], 3);
    assert_eq!(
        Page::one_by_one(&[&plain[0], &plain[1]]).repair().unwrap(),
        mine[2]
    );
}

#[test]
fn a_draft_is_held_to_the_users_own_share_and_key() {
    let [mine, sent] = sets();
    // The first seat's draft, and both receipts.
    let [honest, forged] = [&mine, &sent].map(|old| {
        let ceremony = Ceremony::start(&old[..2], &Params::new(2, 2).unwrap());
        let (drafts, receipts) = ceremony.accept_all();
        let receipt = |i: usize| as_text(Kind::Receipt, &receipts[i].to_bytes());
        [as_text(Kind::Draft, &drafts[0]), receipt(0), receipt(1)]
    });
    let key = |number| {
        Request::reshare(seat(number), None, Some(id(&mine)))
            .unwrap()
            .1
    };
    let finish = |own: &[u8], files: &[Vec<u8>; 3]| {
        Page::one_by_one(&[own, b"a note", &files[0], &files[1], &files[2]]).finish()
    };
    for own in [&mine[2][..], &key(1)] {
        assert_eq!(
            set_of(&finish(own, &honest).unwrap()).parent(),
            Some(id(&mine))
        );
        assert!(is_other_set(&finish(own, &forged).unwrap_err()));
    }
    let mut together = Page::default();
    together.add(&[&mine[2], &forged[0], &forged[1], &forged[2]]);
    assert_eq!(
        together.finish().unwrap_err().reason(),
        Some(&Reason::OwnShareInDoubt)
    );
    let error = finish(&key(2), &honest).unwrap_err();
    assert!(matches!(
        error.kind(),
        ErrorKind::Input(Fault::OtherSeat(_))
    ));
    let error = Page::one_by_one(&[&forged.concat()]).finish().unwrap_err();
    assert_eq!(error.reason(), Some(&Reason::DraftAmongFiles));
}

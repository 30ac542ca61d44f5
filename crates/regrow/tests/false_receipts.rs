//! After a reshare, each fingerprint is a new holder's own word. Here one holder lies in it.

mod common;

use common::ceremony::Ceremony;
use common::forger::*;
use common::*;
use regrow::{ErrorKind, Fault, Kind, Params, Warning};

const SECRET: &[u8] = b"pay to ana";
const PLANTED: &[u8] = b"pay to eve";

fn reshared(params: &Params) -> Vec<Vec<u8>> {
    Ceremony::start(&split(SECRET, &Params::new(2, 3).unwrap()), params).finish()
}

/// A set in which seat 1 holds, and has reported, a share that gives another secret with seat 2's.
fn planted(n: usize) -> Vec<Vec<u8>> {
    let params = Params::new(2, n).unwrap();
    let mut shares = reshared(&params);
    let forged = counterfeit(&params, PLANTED, &[(2, &shares[1])]);
    shares[0] = build(&shares[0], 1, &forged[0], &Digests::Fitting);
    let fingerprint = fingerprint_of(&shares[0], SECRET.len());
    shares
        .iter()
        .map(|share| with_fingerprint(share, 1, &fingerprint))
        .collect()
}

#[test]
fn a_holder_who_knew_the_payload_cannot_outvote_k_true_shares() {
    let combined = combine(&planted(4)).unwrap();
    assert_eq!(combined.output, SECRET);
    assert_eq!(faults(&combined.findings), [(0, Fault::Misdealt)]);
    assert_eq!(combined.warnings, []);

    // With three seats, two fit either secret.
    let error = combine(&planted(3)).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Disputed(Kind::Share)));
}

#[test]
fn a_secret_that_some_holders_fingerprints_do_not_fit_comes_with_a_warning() {
    let shares = planted(4);
    let combined = combine(&shares[..2]).unwrap();
    assert_eq!(combined.output, PLANTED);
    assert_eq!(
        combined.warnings,
        [Warning::ReshareMisfits(vec![seat(3), seat(4)])]
    );
    assert_eq!(combine(&shares[2..]).unwrap().warnings, []);
}

#[test]
fn forgeries_are_no_rival_of_a_contested_secret() {
    let params = Params::new(2, 3).unwrap();
    let mut shares = reshared(&params);
    shares[0] = lie(&shares[0]);
    let fingerprint = fingerprint_of(&shares[0], SECRET.len());
    let mut shares: Vec<_> = shares
        .iter()
        .map(|share| with_fingerprint(share, 1, &fingerprint))
        .collect();
    let model = shares[0].clone();
    for (seat, chunks) in (1..).zip(counterfeit(&params, PLANTED, &[])) {
        shares.push(build(&model, seat, &chunks, &Digests::Fitting));
        shares.push(build(&model, seat, &chunks, &Digests::Spoilt));
    }
    assert_eq!(combine(&shares).unwrap().output, SECRET);
}

#[test]
fn a_sponsor_who_reports_a_false_piece_is_not_believed_against_another_holder() {
    let shares = reshared(&Params::builder(2, 4).spare(1).build().unwrap());
    let true_pieces = pieces(&shares, 5);
    let only_sponsors = repair(&true_pieces[..2]).unwrap();
    assert!(matches!(
        only_sponsors.warnings[..],
        [Warning::OnlySponsors { d: 2, .. }]
    ));
    assert_eq!(repair(&true_pieces[1..3]).unwrap().warnings, []);
    let with_liar = [
        lie(&true_pieces[3]),
        true_pieces[0].clone(),
        true_pieces[2].clone(),
    ];
    assert_eq!(repair(&with_liar).unwrap().output, only_sponsors.output);

    let false_piece = lie(&true_pieces[0]);
    let reported = [&false_piece, &true_pieces[1]].map(|piece| fingerprint_of(piece, SECRET.len()));
    let fingerprint = blake3::derive_key("regrow v1 spare fingerprint", reported.as_flattened());
    let shares: Vec<_> = shares
        .iter()
        .map(|share| with_fingerprint(share, 5, &fingerprint[..24]))
        .collect();
    let mut sent = pieces(&shares, 5);
    sent[0] = build(&sent[0], 1, &chunks_of(&false_piece), &Digests::Fitting);
    assert_eq!(repair(&sent[..2]).unwrap().warnings, only_sponsors.warnings);
    let error = repair(&pick(&sent, &[1, 2, 0])).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Disputed(Kind::Piece)));
    assert_eq!(error.findings(), []);
}

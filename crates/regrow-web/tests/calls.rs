//! What the crate refuses whatever the page's script asks of it. The ceremonies are tested in browsers.

use std::sync::Mutex;

use regrow::reshare::Proposal;
use regrow::{Params, Request, Seat};
use regrow_web::Host;
use serde_json::{Value, json};

/// It gives few bytes at a time, as a browser does at the end of a block.
#[derive(Default)]
struct Memory {
    inputs: Vec<Vec<u8>>,
    outputs: Mutex<Vec<Option<Vec<u8>>>>,
}

impl Host for Memory {
    fn read(&self, input: u32, offset: u64, buffer: &mut [u8]) -> Option<usize> {
        let rest = self.inputs.get(input as usize)?.get(offset as usize..)?;
        let count = rest.len().min(buffer.len()).min(1000);
        buffer[..count].copy_from_slice(&rest[..count]);
        Some(count)
    }

    fn create(&self) -> u32 {
        let mut outputs = self.outputs.lock().unwrap();
        outputs.push(Some(Vec::new()));
        outputs.len() as u32 - 1
    }

    fn append(&self, output: u32, bytes: &[u8]) {
        let mut outputs = self.outputs.lock().unwrap();
        outputs[output as usize].as_mut().unwrap().extend(bytes);
    }

    fn discard(&self, output: u32) {
        self.outputs.lock().unwrap()[output as usize] = None;
    }
}

/// The answer, and every output that the host still has. The first file is the user's own share.
fn call(files: &[&[u8]], step: Value) -> (Value, Vec<Vec<u8>>) {
    let entry = |(number, file): (usize, &&[u8])| {
        let name = format!("file {number}");
        let input = json!({ "name": name, "number": number, "len": file.len() });
        json!({ "name": name, "folder": false, "mine": number == 0, "files": [input] })
    };
    let given = json!({ "entries": Vec::from_iter(files.iter().enumerate().map(entry)) });
    let host = Memory {
        inputs: files.iter().map(|file| file.to_vec()).collect(),
        ..Memory::default()
    };
    let answer = regrow_web::answer(&json!({ "given": given, "step": step }).to_string(), &host);
    let outputs = host.outputs.into_inner().unwrap().into_iter().flatten();
    (serde_json::from_str(&answer).unwrap(), outputs.collect())
}

#[test]
fn no_piece_is_made_until_all_the_words_are_confirmed() {
    let shares = regrow::split(b"seed", &Params::new(2, 3).unwrap()).unwrap();
    let (request, _) = Request::repair(Seat::new(3).unwrap(), None, None).unwrap();
    let words = request.words();
    let words = words.as_slice();
    let one_wrong = [&words[..7], &["no word"]].concat();
    let assist = |heard| {
        call(
            &[&shares[0], &request.to_bytes()],
            json!({ "assist": { "heard": heard } }),
        )
    };
    for heard in [
        json!([]),
        json!([words[..7]]),
        json!([one_wrong]),
        json!([words, words]),
    ] {
        let (answer, outputs) = assist(heard);
        assert_eq!(answer["failed"][0]["what"]["value"], "WordsUnconfirmed");
        assert!(outputs.is_empty());
    }
    let (answer, outputs) = assist(json!([words]));
    assert_eq!(answer["done"]["piece"]["name"], "piece-from-1.txt");
    assert_eq!(outputs.len(), 1);
}

#[test]
fn a_failed_recovery_leaves_no_bytes_with_the_host() {
    let secret = vec![7; 2 << 20];
    let shares = regrow::split(&secret, &Params::new(2, 3).unwrap()).unwrap();
    let mut damaged = shares[1].to_vec();
    let late = damaged.len() / 10 * 9;
    damaged[late] ^= 1;
    let combine = json!({ "combine": {} });

    let (answer, outputs) = call(&[&shares[0], &damaged], combine.clone());
    assert!(
        answer["failed"].is_array() && outputs.is_empty(),
        "{answer}"
    );

    let (answer, outputs) = call(&[&shares[0], &damaged, &shares[2]], combine);
    assert_eq!(answer["done"]["findings"][0]["source"], "file 1");
    assert!(outputs == [secret]);
}

#[test]
fn a_whole_other_set_cannot_outvote_the_own_share() {
    let params = Params::new(2, 3).unwrap();
    let own = regrow::split(b"true", &params).unwrap();
    let other = regrow::split(b"made up", &params).unwrap();
    let (answer, outputs) = call(
        &[&own[0], &other[0], &other[1], &other[2]],
        json!({ "combine": {} }),
    );
    assert_eq!(answer["failed"][0]["what"]["value"]["TooFew"]["good"], 1);
    assert!(outputs.is_empty());
}

#[test]
fn only_the_proposal_that_was_approved_is_dealt() {
    let shares = regrow::split(b"seed", &Params::new(2, 3).unwrap()).unwrap();
    let old = regrow::inspect(std::io::Cursor::new(&shares[0])).unwrap();
    let seats = [1, 2, 3].map(|seat| Seat::new(seat).unwrap());
    let requests = seats.map(|seat| Request::reshare(seat, None, None).unwrap().0);
    let [approved, swapped] = [3, 2].map(|k| {
        let params = Params::new(k, 3).unwrap();
        Proposal::new(old.set.as_ref().unwrap(), &seats, &params, None, &requests).unwrap()
    });
    let heard = requests.map(|request| request.words().as_slice().to_vec());
    let deal = json!({ "deal": { "approved": approved.words().as_slice(), "heard": heard } });

    let (answer, outputs) = call(&[&shares[0], &swapped.to_bytes()], deal.clone());
    assert_eq!(answer["failed"][0]["what"]["value"], "WordsUnconfirmed");
    assert!(outputs.is_empty());
    assert_eq!(call(&[&shares[0], &approved.to_bytes()], deal).1.len(), 3);
}

#[test]
fn the_known_answers_hold() {
    assert_eq!(
        call(&[], json!({ "selfTest": {} })).0,
        json!({ "done": {} })
    );
}

#[test]
fn new_shares_pass_only_if_every_one_gives_the_secret_back() {
    let shares = regrow::split(b"seed", &Params::new(2, 5).unwrap()).unwrap();
    let info = regrow::inspect(std::io::Cursor::new(&shares[0])).unwrap();
    let passes = |secret: &[u8], spoilt: Option<usize>| {
        let mut files = Vec::from_iter(shares.iter().map(|share| share.to_vec()));
        if let Some(spoilt) = spoilt {
            let middle = files[spoilt].len() / 4;
            files[spoilt][middle] ^= 1;
        }
        files.push(secret.to_vec());
        let input =
            |number: usize| json!({ "name": "", "number": number, "len": files[number].len() });
        let step = json!({ "recombine": {
            "set": info.set.as_ref().unwrap().id(),
            "k": 2,
            "shares": Vec::from_iter((0..5).map(input)),
            "secret": input(5),
            "isBox": false,
        } });
        let (answer, _) = call(&Vec::from_iter(files.iter().map(Vec::as_slice)), step);
        answer["failed"][0]["what"]["value"] != "SharesDoNotCombine" && answer["done"].is_object()
    };
    assert!(passes(b"seed", None));
    assert!(!passes(b"seen", None));
    assert!((0..5).all(|spoilt| !passes(b"seed", Some(spoilt))));
}

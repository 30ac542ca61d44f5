//! Other tools' shares among what people write around them.

mod notes;

use notes::{assert_read, assert_refused, base64, frozen, key_in_hex, vector, wrapped};
use regrow::foreign::{Details, Format, Share};

const SSSS: &str = "1-5d2fb09182f5a0686adaf551f78f9d00517cf1df7b";

fn token(text: &str) -> String {
    match &Share::parse(Format::Ssss, text.as_bytes())
        .expect(text)
        .header()
        .details
    {
        Details::Ssss { token, .. } => token.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_frozen_cases_give_their_results() {
    let recognise = |name: &str| Share::recognise(&vector(&format!("cases/foreign/{name}")));
    for (name, format, len) in [
        ("ssss/name-below.txt", Format::Ssss, 21),
        ("ssss/date-in-notes.txt", Format::Ssss, 21),
        ("ssss/year-below.txt", Format::Ssss, 21),
        ("slip39/remark-on-line.txt", Format::Slip39, 16),
        ("slip39/textedit.rtf", Format::Slip39, 16),
        ("vault/kubernetes.yaml", Format::Vault, 32),
    ] {
        let share = recognise(name).expect(name).expect(name);
        assert_eq!(
            (share.header().format(), share.header().len),
            (format, len),
            "{name}"
        );
    }
    for name in [
        "not-a-share/key-and-date.txt",
        "not-a-share/vault-key-cut-short.txt",
    ] {
        assert!(!matches!(recognise(name), Ok(Some(_))), "{name}");
        for format in [Format::Vault, Format::Slip39, Format::Ssss] {
            assert!(
                Share::parse(format, &vector(&format!("cases/foreign/{name}"))).is_err(),
                "{name}"
            );
        }
    }
    let typo = recognise("not-a-share/slip39-typo-in-word-8.txt")
        .unwrap_err()
        .to_string();
    assert!(typo.starts_with("line 2, word 8 "), "{typo}");
}

#[test]
fn numbers_and_names_next_to_an_ssss_share_are_notes() {
    let notes = "2031|Ed|Ada|Abe|BEA|dad|20310115|2031-01-15|15-01-2031|15-Dec-31|Jan-15-2031|15.01.2031|1/15/31|\
                 15 Feb 2031|5Dec2031|2031-01-15T10:00:00Z|555-1234|555 1234|+1-555-123-4567|(030) 1234-5678|\
                 3-of-5|Room 4-B2|12 Main St|be safe|550e8400-e29b-41d4-8716-a4665544000b";
    for note in notes.split('|') {
        for text in [
            format!("{SSSS}\n{note}"),
            format!("{note}\n{SSSS}"),
            format!("{SSSS} ({note})"),
        ] {
            assert_read(Format::Ssss, &text, SSSS);
        }
        assert!(
            matches!(Share::recognise(note.as_bytes()), Ok(None)),
            "{note}"
        );
    }
    for remark in [
        "2031",
        "Ed",
        "2031-01-15",
        "- Ada",
        "# in the safe",
        "made 15 Jan 2031",
        SSSS,
    ] {
        assert_read(Format::Ssss, &format!("{SSSS} {remark}"), SSSS);
    }
    assert_read(
        Format::Ssss,
        "Made 2031-01-15\n3-9f04c2d1e07ab6\nTel. 555-1234",
        "3-9f04c2d1e07ab6",
    );
}

#[test]
fn an_ssss_share_is_joined_across_lines_and_groups() {
    let long = format!("12-{}", &SSSS[2..34].repeat(8));
    for width in [64, 72, 76, 80] {
        assert_read(
            Format::Ssss,
            &format!("> {}\n> Ada\n", wrapped(&long, width, "\n> ")),
            &long,
        );
        assert_read(
            Format::Ssss,
            &format!("{}\n2031", wrapped(&long, width, "\n")),
            &long,
        );
    }
    let groups = wrapped(&SSSS[2..], 4, " ");
    for text in [
        format!("1-\n{}", &SSSS[2..]),
        format!("1-{groups}"),
        format!("1-{}", wrapped(&groups, 20, "\n")),
    ] {
        assert_read(Format::Ssss, &text, SSSS);
    }
}

#[test]
fn what_may_or_may_not_belong_to_an_ssss_share_is_refused() {
    let at_mail_width = format!("1-{}", &SSSS[2..].repeat(2)[..70]);
    for text in [
        format!("{SSSS}\n12"),
        format!("{SSSS}\ncafe"),
        format!("{SSSS} 12"),
        format!("{SSSS}\n{}", "ab12".repeat(16)),
        format!("{at_mail_width}\n2031"),
        format!("1-{} 2031", wrapped(&SSSS[2..42], 4, " ")),
        wrapped(SSSS, 24, "\n\n"),
    ] {
        assert_refused(Format::Ssss, &text, "more of the share or a note");
    }
    for gap in ["\n", " ", ", "] {
        assert_refused(
            Format::Ssss,
            &wrapped(SSSS, 24, gap).replace("9d00", "9dO0"),
            "not all hex",
        );
    }
    assert_refused(Format::Ssss, "Call me\n555-1234", "some other number");
    assert_refused(Format::Ssss, "1-ab12cd34 2-ab12cd35", "more than one share");
    assert_refused(Format::Ssss, "1-42\n2-ab", "second share");
}

#[test]
fn a_token_is_kept_unless_it_may_be_a_secret() {
    for kept in [
        "backup",
        "my key",
        "prod-db-2031",
        "2031-01-15",
        "myVaultKey2031",
        "k8s",
        "Zoë's safe",
        "cafe",
    ] {
        assert_eq!(token(&format!("{kept}-{SSSS}")), kept);
    }
    for front in ["Share 1: ", "> - ", "2. ", "SHARE=", "Ana,hunter2,"] {
        assert_eq!(token(&format!("{front}backup-{SSSS}")), "backup");
    }
    assert_eq!(token(&format!("{{\"share\":\"backup-{SSSS}\"}}")), "backup");

    let key = frozen(Format::Vault, "a");
    let hex = key_in_hex(&key);
    let words = frozen(Format::Slip39, "a");
    for secret in [
        &key,
        &key[..12],
        &wrapped(&key[..16], 4, " "),
        &hex,
        &hex[..8],
        &wrapped(&hex[..16], 2, ":"),
        &words[..24],
        "PIN: 4711 backup",
        "493817",
    ] {
        let text = format!("{secret}-{SSSS}");
        assert_eq!(token(&text), "", "{secret}");
        assert!(notes::reads_as(Format::Ssss, &text, SSSS).unwrap());
    }
}

#[test]
fn a_vault_key_is_found_in_what_tools_write() {
    let key = frozen(Format::Vault, "a");
    let hex = key_in_hex(&key);
    let init = format!(
        "{{\n  \"unseal_keys_b64\": [\n    \"{key}\"\n  ],\n  \"unseal_keys_hex\": [\n    \"{hex}\"\n  ],\n  \
         \"root_token\": \"hvs.6j4cuewowBGit65rheNoceI7\"\n}}"
    );
    let password = base64("a password of thirty-two letters\n");
    let secret = |value: &str| {
        format!(
            "kind: Secret\nmetadata:\n  uid: 550e8400-e29b-41d4-8716-446655440000\ndata:\n  \
             password: {password}\n  key-0: {value}\ntype: Opaque\n"
        )
    };
    for text in [
        secret(&base64(&key)),
        secret(&base64(format!("{hex}\n"))),
        secret(&base64(&init)),
        secret(&format!("|\n    {}", wrapped(&base64(&hex), 44, "\n    "))),
        format!(
            "{{\"kind\":\"Secret\",\"data\":{{\"key\":\"{}\"}}}}",
            base64(&key)
        ),
        format!("kind: Secret\nstringData:\n  key-0: {key}\n"),
        format!("{{\"note\":\"Key 1\\n{}\\n\"}}", key.replace('/', "\\/")),
        format!("Key 1 - {hex}"),
        format!("{hex} 2031-01-15\nAda"),
        format!("Keys\n{}\n2031\nAda", wrapped(&key, 20, "\n")),
        format!(
            "{key}\nsha256: {}\n/home/ana/documents/vault/keys/production001",
            base64([200; 32])
        ),
        format!(
            "{key}\nhttps://example.org/d?id={}",
            frozen(Format::Vault, "b")
        ),
        init,
    ] {
        assert_read(Format::Vault, &text, &key);
    }
    let other = frozen(Format::Vault, "b");
    assert_refused(
        Format::Vault,
        &format!("Unseal Key 1: {key}\nUnseal Key 2: {other}"),
        "line 2: this looks like a second",
    );
    assert_refused(
        Format::Vault,
        &secret(&base64(format!("{key}\n{other}"))),
        "line 6: this looks like a second",
    );
}

#[test]
fn nothing_else_passes_for_a_vault_key() {
    let key = frozen(Format::Vault, "a");
    let hex = key_in_hex(&key);
    for text in [
        format!("{}\nAna", &key[..41]),
        format!("Ana\n{}", &key[3..]),
        format!("{}\n2031", &hex[..62]),
    ] {
        assert_refused(Format::Vault, &text, "a word or a year");
    }
    assert_refused(
        Format::Vault,
        &format!("{}\nEd", &hex[..64]),
        "a word or a year",
    );
    assert_refused(
        Format::Vault,
        &wrapped(&hex[..65], 34, "\n"),
        "part of something longer",
    );
    assert_refused(
        Format::Vault,
        &wrapped(&key.repeat(3)[..108], 64, "\n"),
        "part of something longer",
    );
    assert_refused(Format::Vault, &format!("O{}", &hex[1..44]), "it holds no");
    assert_refused(
        Format::Vault,
        "The key is kept with the other papers under the stairs",
        "it holds no",
    );
}

#[test]
fn a_key_under_pgp_is_named_with_the_way_to_open_it() {
    let refusal = |text: &[u8]| Share::recognise(text).unwrap_err().to_string();
    assert!(refusal(&vector("cases/foreign/under-pgp/armored.txt")).contains("gpg --decrypt FILE"));
    for name in ["rsa.gpg", "curve25519.gpg"] {
        let message = vector(&format!("cases/foreign/under-pgp/{name}"));
        assert!(refusal(&message).contains("gpg --decrypt FILE"));
        for width in [44, 66, 76, 2000] {
            for (text, command) in [
                (base64(&message), "base64 -d"),
                (hex::encode(&message), "xxd -r -p"),
            ] {
                let text = format!("Unseal Key 1: {}\n", wrapped(&text, width, "\n"));
                assert_refused(Format::Vault, &text, command);
                assert!(refusal(text.as_bytes()).contains("PGP"));
            }
        }
        assert_refused(
            Format::Vault,
            &format!("data:\n  key: {}", base64(base64(&message))),
            "PGP",
        );
        let key = frozen(Format::Vault, "a");
        assert_read(Format::Vault, &format!("{}\n{key}", base64(&message)), &key);
    }
}

#[test]
fn slip39_words_are_told_from_listed_words_around_them() {
    let share = frozen(Format::Slip39, "a");
    let words: Vec<&str> = share.split(' ').collect();
    let rows = |end: &str| {
        words
            .chunks(5)
            .map(|row| row.join(" ") + end)
            .collect::<String>()
    };
    let columns: String = (0..10)
        .map(|i| format!("{}. {} {}. {}\n", i + 1, words[i], i + 11, words[i + 10]))
        .collect();
    for text in [
        format!("family estate {share} keep private"),
        format!("{share} (note: family safe)"),
        format!("{share} - checked: 2031"),
        format!("{share}\n\n> {share}"),
        rows(" (verify)\n"),
        rows(" - verify\n"),
        rows(" is fine\n"),
        format!("Share 2 family estate\n{columns}1 document"),
    ] {
        assert_read(Format::Slip39, &text, &share);
    }
}

#[test]
fn a_heading_does_not_move_a_typo() {
    let share = frozen(Format::Slip39, "a");
    for place in 0..20 {
        for wrong in ["zebrax", "zero"] {
            let mut words: Vec<&str> = share.split(' ').collect();
            words[place] = wrong;
            for (heading, gap) in [
                ("Backup\n", " "),
                ("family estate\n", "\n"),
                ("my family ", " "),
            ] {
                let text = format!("{heading}{}\nverify\nAda", words.join(gap));
                assert_refused(Format::Slip39, &text, &format!(", word {} of", place + 1));
            }
        }
    }
    let twice = share.replace("angel", "angle").replace("credit", "kredit");
    assert_refused(
        Format::Slip39,
        &format!("family estate\n{twice}"),
        "line 2, word 6 ",
    );
    assert_refused(
        Format::Slip39,
        &format!("family {twice}"),
        "line 1: a word on this line",
    );
}

#[test]
fn markup_never_cuts_a_share_short() {
    let hex = key_in_hex(&frozen(Format::Vault, "a"));
    for (start, gap, end) in [
        ("<p>\n", "<br>\n", "</p>"),
        ("<pre>\n", "\n</b><b>", "\n</pre>"),
        ("{\\rtf1\\ansi\n", "\\\n", "}"),
        ("{\\rtf1\\ansi\n", "\n\\b0 ", "}"),
        ("", "=\n", ""),
    ] {
        for (format, share, width) in [(Format::Ssss, SSSS, 24), (Format::Vault, &hex[..], 34)] {
            let text = format!("{start}{}{end}", wrapped(share, width, gap));
            assert!(Share::parse(format, text.as_bytes()).is_err(), "{text}");
        }
    }
    assert_read(Format::Ssss, &format!("<pre>\n{SSSS}\n</pre>"), SSSS);
}

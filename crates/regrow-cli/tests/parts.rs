//! Parts of the command whose cases no run on this system can bring about. Their sources are built in.

#![allow(dead_code, reason = "only some of each part is tested here")]

#[cfg(unix)]
#[path = "../src/files/child.rs"]
mod child;
#[path = "../src/ui/refill.rs"]
mod refill;
#[cfg(unix)]
#[path = "../src/files/spool.rs"]
mod spool;
#[cfg(unix)]
#[path = "../src/os/sync.rs"]
mod sync;
#[path = "../src/os/windows_syntax.rs"]
mod windows_syntax;

#[test]
fn prose_is_refilled_and_commands_are_not() {
    let text = "Call them and have\nthem read.\nNext: run\n  regrow repair a b c d e f\n\nDone.\n";
    let narrow =
        "Call them and\nhave them read.\nNext: run\n  regrow repair a b c d e f\n\nDone.\n";
    assert_eq!(
        (refill::refill(text, 16), refill::refill(text, 110)),
        (narrow.into(), text.into())
    );
}

#[test]
fn windows_paths_keep_their_backslashes() {
    for (path, typed) in [
        (r"C:\ask\request.txt", r"C:\ask\request.txt"),
        (r"my keys\a&b.txt", r#""my keys\a&b.txt""#),
        (r"my keys\", r#""my keys\.""#),
    ] {
        assert_eq!(windows_syntax::quoted(path), typed);
    }
}

#[test]
fn a_windows_command_is_split_at_spaces_outside_quotes() {
    let line = r#" "C:\Program Files\ssh.exe"  -i keys\heal -F"my config" "#;
    let words: Vec<_> = windows_syntax::words(line).collect();
    let expected = [
        r"C:\Program Files\ssh.exe",
        "-i",
        r"keys\heal",
        "-Fmy config",
    ];
    assert_eq!(words, expected);
}

#[cfg(unix)]
#[test]
fn a_refused_full_sync_falls_back_and_a_failed_one_does_not() {
    use rustix::io::Errno;
    let file = tempfile::tempfile().unwrap();
    let after = |code: Errno| {
        sync::or_plain_fsync(Err(code.into()), &file).map_err(|error| Errno::from_io_error(&error))
    };
    assert_eq!(after(Errno::NOTSUP), Ok(()));
    assert_eq!(after(Errno::NOTTY), Ok(()));
    assert_eq!(after(Errno::IO), Err(Some(Errno::IO)));
    assert_eq!(after(Errno::NOSPC), Err(Some(Errno::NOSPC)));
}

#[cfg(unix)]
fn answer_of(script: &str, time: std::time::Duration) -> Option<regrow::SecretBytes> {
    let child = child::piped(std::process::Command::new("sh").args(["-c", script])).unwrap();
    child::converse(child, &[b'x'; 1 << 20], time)
}

#[cfg(unix)]
#[test]
fn a_child_that_dies_or_never_answers_gives_nothing() {
    let len = answer_of("wc -c", child::LONGEST_TIME).unwrap();
    assert_eq!(len.trim_ascii(), b"1048576");
    assert_eq!(answer_of("kill -9 $$", child::LONGEST_TIME), None);
    assert_eq!(
        answer_of("while :; do :; done", std::time::Duration::ZERO),
        None
    );
}

#[cfg(unix)]
#[test]
fn a_longer_document_has_more_time() {
    assert_eq!(
        [0, 1 << 20, 128 << 20].map(|len| child::time_for(len).as_secs()),
        [60, 300, 1800]
    );
}

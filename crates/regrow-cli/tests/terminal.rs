//! The prompts, on a pseudo-terminal.

#![cfg(target_os = "linux")]

mod common;

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};

use common::*;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{LocalModes, tcgetattr};

struct Screen {
    master: File,
    child: Child,
    shown: String,
    /// How much of `shown` has been waited for.
    seen: usize,
}

impl Screen {
    fn start(desk: &Desk, arguments: &str) -> Self {
        let master =
            pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::unlockpt(&master).unwrap();
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let tty = File::from(pty::ioctl_tiocgptpeer(&master, flags).unwrap());
        let mut command = Command::new(REGROW);
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(desk.path(""));
        let child = command
            .stdin(tty.try_clone().unwrap())
            .stdout(tty.try_clone().unwrap())
            .stderr(tty)
            .spawn()
            .unwrap();
        Self {
            master: master.into(),
            child,
            shown: String::new(),
            seen: 0,
        }
    }

    /// Takes what has been shown. Returns false once the program has let go of the terminal.
    fn read(&mut self) -> bool {
        let ready = poll(
            &mut [PollFd::new(&self.master, PollFlags::IN)],
            Some(&Timespec {
                tv_sec: 60,
                tv_nsec: 0,
            }),
        );
        assert_eq!(ready, Ok(1), "nothing more comes after:\n{}", self.shown);
        let mut buffer = [0; 4096];
        let count = self.master.read(&mut buffer).unwrap_or(0);
        self.shown += &String::from_utf8_lossy(&buffer[..count]);
        count > 0
    }

    fn answer(mut self, prompt: &str, keys: &str) -> Self {
        while !self.shown[self.seen..].contains(prompt) {
            assert!(self.read(), "no \"{prompt}\" in:\n{}", self.shown);
        }
        self.seen = self.shown.len();
        let mut keyboard = self.master.try_clone().unwrap();
        let keys = keys.replace('\n', "\r");
        std::thread::spawn(move || keyboard.write_all(keys.as_bytes()));
        self
    }

    fn exits(mut self, status: i32) -> String {
        while self.read() {}
        assert_eq!(
            self.child.wait().unwrap().code(),
            Some(status),
            "{}",
            self.shown
        );
        assert!(
            tcgetattr(&self.master)
                .unwrap()
                .local_modes
                .contains(LocalModes::ECHO | LocalModes::ICANON)
        );
        self.shown
    }
}

fn paste(text: &str) -> String {
    format!("\x1b[200~{text}\x1b[201~")
}

#[test]
fn the_secret_is_asked_for_twice_and_hidden() {
    let long = "sesame".repeat(2000);
    let pem = "-----BEGIN KEY-----\nsesame\n-----END KEY-----\n";
    for (typed, secret) in [
        (long.clone(), &long[..]),
        (paste(pem), pem),
        ("x\x15 sesamé\x7fe\x1b[D ".into(), " sesame "),
    ] {
        let desk = Desk::new();
        let typed = typed + "\n";
        let shown = Screen::start(&desk, "split -k 2 -n 3 -o s")
            .answer("Secret", &typed)
            .answer("Once more", &typed)
            .exits(0);
        assert!(!shown.contains("sesam"));
        assert_eq!(desk.ok("combine s").text(), secret);
    }
    let desk = Desk::new();
    assert!(
        Screen::start(&desk, "split -k 2 -n 3 -o s")
            .answer("Secret", "a\nb\n")
            .exits(1)
            .contains("differ")
    );
    assert!(
        Screen::start(&desk, "split -k 2 -n 3 -o s")
            .answer("Secret", "a\x03")
            .exits(1)
            .contains("cancelled")
    );
    assert!(desk.list("").is_empty());
}

#[test]
fn shares_are_pasted_one_by_one() {
    let secret = "sesame ".repeat(500);
    let desk = Desk::with_shares(secret.as_bytes(), "--armor");
    let share = |seat: usize| desk.text(&format!("s/share-{seat}.txt"));
    let shown = Screen::start(&desk, "combine")
        .answer("Paste a share", &share(1))
        .answer("2 more needed", &paste(&share(1)))
        .answer("given twice", &(share(4).replace('\n', " ") + "\n"))
        .answer("1 more needed", &paste(share(5).trim_end()))
        .exits(0);
    assert!(shown.contains(&secret) && !shown.contains(share(1).lines().nth(10).unwrap()));
}

#[test]
fn a_helper_confirms_and_binary_stays_off_the_screen() {
    let desk = Desk::with_shares(b"\x1b]0;sesame\x07", "");
    desk.ok("request --seat 4 -o ask");
    let assist = "assist s/share-1.regrow --request ask/request.txt -o p";
    Screen::start(&desk, assist).answer("[y/N]", "\n").exits(1);
    assert!(!desk.path("p").exists());
    Screen::start(&desk, assist)
        .answer("[y/N]", "Yes\n")
        .exits(0);
    assert!(desk.path("p").exists());

    assert!(
        !Screen::start(&desk, "combine s")
            .exits(1)
            .contains("sesame")
    );
    assert!(
        Screen::start(&desk, "combine s out.txt")
            .exits(1)
            .contains("put -o before it")
    );
    assert!(
        Screen::start(&desk, "assist s/share-1.regrow --seat 2 --plain -o -")
            .exits(2)
            .contains("not written to a terminal")
    );
}

#[test]
#[ignore = "needs ssh-keygen"]
fn an_ssh_keys_passphrase_is_asked_for() {
    let desk = Desk::new();
    desk.shell("ssh-keygen -q -t ed25519 -N sesame -f key; cat key.pub key.pub > list; echo x | regrow split -k 2 -n 2 --recipients list -o s").exits(0);
    assert!(
        Screen::start(&desk, "verify s -i key")
            .answer("Passphrase", "sesame\n")
            .exits(0)
            .contains("ok")
    );
    assert!(
        Screen::start(&desk, "verify s -i key")
            .answer("Passphrase", "barley\n")
            .exits(1)
            .contains("is wrong")
    );
}

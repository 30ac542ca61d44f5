"""What only the outside of Wine can test: regrow.exe on a console, and who may open its files.

    console.py PROGRAM [-k PATTERN]

Wine turns a pseudo-terminal into a console, and an access control list into a mode.
"""

import os
import pty
import re
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import termios
import unittest
from pathlib import Path

PROGRAM = Path(sys.argv[1]).resolve()
ENVIRONMENT = {**os.environ, "LC_ALL": "C.UTF-8", "TERM": "xterm"}
SPLIT = ["regrow.exe", "split", "-k", "2", "-n", "3", "-o", "s"]
SECRET = "sesame\tpâté-пароль-€"


class Console:
    """A program under Wine, with a keyboard and a screen."""

    def __init__(self, folder: Path, words: list[str]) -> None:
        self.pid, self.terminal = pty.fork()
        if self.pid == 0:
            termios.tcsetwinsize(0, (50, 200))
            # Ctrl-C must reach Wine as a key, as it does on a real console.
            modes = termios.tcgetattr(0)
            modes[3] &= ~termios.ISIG
            termios.tcsetattr(0, termios.TCSANOW, modes)
            os.chdir(folder)
            os.execvpe("wine", ["wine", *words], ENVIRONMENT)
        self.bytes = b""
        self.seen = 0
        self.status: int | None = None

    def screen(self) -> str:
        """What was shown, without spaces, which Wine may draw by moving the cursor."""
        return re.sub(r"\x1b\[[0-9;?]*[A-Za-z]|\s", "", self.bytes.decode(errors="ignore"))

    def read(self) -> bool:
        if not select.select([self.terminal], [], [], 120)[0]:
            raise AssertionError(f"nothing more comes after: {self.screen()}")
        try:
            more = os.read(self.terminal, 4096)
        except OSError:
            return False
        self.bytes += more
        return bool(more)

    def answer(self, prompt: str, keys: str) -> "Console":
        prompt = prompt.replace(" ", "")
        while (at := self.screen().find(prompt, self.seen)) < 0:
            if not self.read():
                raise AssertionError(f"no {prompt} in: {self.screen()}")
        self.seen = at + len(prompt)
        # Wine turns the terminal's own echo off only when it starts to read.
        while keys and termios.tcgetattr(self.terminal)[3] & termios.ECHO:
            if select.select([self.terminal], [], [], 0.01)[0] and not self.read():
                raise AssertionError(f"nothing was read after: {self.screen()}")
        os.write(self.terminal, keys.replace("\n", "\r").encode())
        return self

    def wait(self) -> int:
        while self.read():
            pass
        self.status = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        return self.status

    def close(self) -> None:
        if self.status is None:
            os.kill(self.pid, signal.SIGKILL)
            os.waitpid(self.pid, 0)
        os.close(self.terminal)


class Windows(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copy(PROGRAM, self.folder / "regrow.exe")

    def start(self, *words: str) -> Console:
        console = Console(self.folder, list(words))
        self.addCleanup(console.close)
        return console

    def piped(self, *words: str, stdin: str = "") -> str:
        return subprocess.run(
            ["wine", *words], input=stdin.encode(), cwd=self.folder, env=ENVIRONMENT, capture_output=True, check=True
        ).stdout.decode()

    def test_a_typed_secret_is_hidden_and_kept_exactly(self) -> None:
        console = self.start(*SPLIT).answer("Secret", f"{SECRET}é\x7f\n").answer("Once more", f"{SECRET}\n")
        self.assertEqual(console.wait(), 0, console.screen())
        self.assertNotIn("sesame", console.screen())
        self.assertEqual(self.piped("regrow.exe", "combine", "s"), SECRET)

    def test_a_secret_is_shown_as_it_is(self) -> None:
        self.piped(*SPLIT, stdin=SECRET)
        console = self.start("regrow.exe", "combine", "s")
        self.assertEqual(console.wait(), 0, console.screen())
        self.assertIn("pâté-пароль-€", console.screen())

    def test_the_rest_of_a_paste_does_not_reach_the_shell(self) -> None:
        console = self.start("cmd").answer(">", " ".join(SPLIT) + "\n")
        console.answer("Secret", "one\ntwo\nmkdir third\n").answer("differ", "")
        console.answer(">", "mkdir typed\n").answer(">", "exit\n").wait()
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["regrow.exe", "typed"])

    def test_shares_are_pasted_one_by_one(self) -> None:
        self.piped(*SPLIT, "--armor", stdin="sesame")
        first, second = ((self.folder / f"s/share-{seat}.txt").read_text() for seat in (1, 3))
        console = self.start("regrow.exe", "combine").answer("Paste a share", first).answer("1 more needed", second)
        self.assertEqual(console.wait(), 0, console.screen())
        self.assertIn("sesame", console.screen())

    def test_a_helper_confirms_or_cancels(self) -> None:
        self.piped(*SPLIT, stdin="sesame")
        self.piped("regrow.exe", "request", "--seat", "3", "-o", "ask")
        assist = ["regrow.exe", "assist", "s/share-1.regrow", "--request", "ask/request.txt", "-o", "piece"]
        for keys, status in [("\x03", 1), ("n\n", 1), ("yes\n", 0)]:
            console = self.start(*assist).answer("[y/N]", keys)
            self.assertEqual(console.wait(), status, console.screen())
            self.assertEqual((self.folder / "piece").exists(), status == 0)

    def test_outputs_are_private(self) -> None:
        self.addCleanup(os.umask, os.umask(0o022))
        self.piped(*SPLIT[:-1], "a/s", stdin="sesame")
        self.piped("regrow.exe", "combine", "a/s", "-o", "out")
        self.piped("cmd", "/c", "mkdir ordinary")
        # Wine gives the group what the user has, so only the bits for others tell.
        for name in ["a", "a/s", "a/s/share-1.regrow", "out", "ordinary"]:
            for_others = (self.folder / name).stat().st_mode & 0o007
            self.assertEqual(for_others != 0, name == "ordinary", name)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])

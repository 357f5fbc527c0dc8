"""Types at Bough's prompt through a pseudo-terminal, as a person would: prompt_session.py BOUGH."""

import os
import pty
import select
import sys
import tempfile
from pathlib import Path

PATIENCE = 60
UP, INTERRUPT, END_OF_INPUT = "\x1b[A", "\x03", "\x04"
ENDLESS = "(declare-fun f (Int) Int)(assert (forall ((x Int)) (< (f x) (f (+ x 1)))))(check-sat)"


class Terminal:
    def __init__(self, bough: str, history: Path) -> None:
        self.unread = ""
        self.process, self.screen = pty.fork()
        if self.process == 0:
            os.execve(bough, [bough], os.environ | {"TERM": "xterm", "BOUGH_HISTORY": str(history)})
        self.wait_for("bough> ")

    def wait_for(self, text: str) -> None:
        while text not in self.unread:
            if not select.select([self.screen], [], [], PATIENCE)[0]:
                sys.exit(f"prompt: expected {text!r} after {self.unread!r}")
            self.unread += os.read(self.screen, 4096).decode(errors="replace")
        self.unread = self.unread.partition(text)[2]

    def type(self, keys: str, *expected: str) -> None:
        os.write(self.screen, keys.encode())
        for text in expected:
            self.wait_for(text)

    def leave(self) -> int:
        self.type(END_OF_INPUT)
        return os.waitstatus_to_exitcode(os.waitpid(self.process, 0)[1])


def type_ahead(bough: str, history: Path) -> None:
    """Every line counts, however many reach the terminal at once."""
    terminal = Terminal(bough, history)
    for end in ("\r", "\n", "\r\n"):
        lines = ["(reset)", "(declare-const x Int)", "(assert (> x 0))", "(assert (< x 0))", ""]
        terminal.type(end.join(lines), "(assert (< x 0))", "bough> ")
        terminal.type("(check-sat)\r", "\nunsat\r\n", "bough> ")
    # This is more than the editor reads at a time.
    bounds = "".join(f"(assert (< y{n} y{n + 1}))\r" for n in range(60))
    constants = "".join(f"(declare-const y{n} Int)\r" for n in range(61))
    terminal.type(f"(reset)\r{constants}{bounds}(check-sat (< y60 y0))\r", "\nunsat\r\n", "bough> ")
    terminal.type(f"(assert (not{INTERRUPT}(assert false)\r(check-sat)\r", "\nunsat\r\n", "bough> ")
    terminal.type(f'(echo "dropped"){INTERRUPT}(echo\t"a\t\tb")\r', '\n"a\t\tb"\r\n', "bough> ")
    terminal.type("(reset)\r(declare-const\tz\tBool)\r(check-sat\tz)\r", "\nsat\r\n", "bough> ")
    if terminal.leave() != 0 or "dropped" in history.read_text():
        sys.exit("prompt: expected no error, and no trace of a dropped entry")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        type_ahead(sys.argv[1], Path(folder, "typed-ahead"))
        history = Path(folder, "history")
        terminal = Terminal(sys.argv[1], history)
        terminal.type("(declare-const count Int)\r", "\r\n", "bough> ")
        terminal.type("(assert (> cuont 0))\r", "did you mean `count`?", "^", "bough> ")
        terminal.type("(assert false" + INTERRUPT, "\r\n", "bough> ")
        terminal.type(ENDLESS + "\r", "checking: 1 s")
        terminal.type(INTERRUPT, "\r\x1b[K", "unknown", "bough> ")
        terminal.type('(echo\r"two lines")\r', '\n"two lines"\r\n', "bough> ")
        terminal.leave()

        terminal = Terminal(sys.argv[1], history)
        terminal.type(UP, "(echo", "two lines")
        terminal.type("\r", '\n"two lines"\r\n', "bough> ")
        if terminal.leave() != 0:
            sys.exit("prompt: expected Ctrl-D to leave with status 0")
    print("prompt: ok")


if __name__ == "__main__":
    main()

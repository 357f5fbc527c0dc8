"""Answers SMT-LIB commands on standard input with cvc5, whose Python wheel has no command line.

It speaks only what the fuzzer sends: input is run a batch at a time, and a batch ends at an `echo`.
Each batch gets a new solver, so `reset` needs no work. z3's `:timeout` option is honoured.
"""

import re
import sys

import cvc5  # type: ignore[import-not-found, import-untyped, unused-ignore]

TIMEOUT = re.compile(r"\(set-option :timeout (\d+)\)")
ECHO = re.compile(r'\(echo ("[^"]*")\)\s*$')


def run(script: str) -> None:
    """Prints the replies to `script`, up to its first error."""
    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    solver.setOption("incremental", "true")
    solver.setOption("dt-nested-rec", "true")
    solver.setOption("arrays-exp", "true")
    solver.setOption("sets-exp", str("set.universe" in script or "set.complement" in script).lower())
    if "-rec " in script:
        solver.setOption("fmf-fun", "true")
    if limit := TIMEOUT.search(script):
        solver.setOption("tlimit-per", limit[1])
    symbols = cvc5.SymbolManager(terms)
    parser = cvc5.InputParser(solver, symbols)
    text = "(set-logic ALL)" + TIMEOUT.sub("", script).replace("(reset)", "")
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "script")
    try:
        while not (command := parser.nextCommand()).isNull():
            reply = command.invoke(solver, symbols)
            print("unknown\n" if reply.startswith("unknown") else reply, end="")
    except RuntimeError as failure:
        cause = str(failure).replace('"', '""')
        print(f'(error "{cause}")')


def main() -> None:
    """Runs batches until the input ends."""
    batch: list[str] = []
    for line in sys.stdin:
        if echo := ECHO.search(line):
            run("".join(batch) + line[: echo.start()])
            print(echo[1], flush=True)
            batch.clear()
        else:
            batch.append(line)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Prints how time and peak memory grow with the size of generated problems, as a Markdown table."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial, reduce
from typing import NamedTuple

OPERATORS = {
    "Set": ("set.card", "set.union", "set.inter", "set.subset"),
    "Bag": ("bag.card", "bag.union_max", "bag.inter_min", "bag.subbag"),
}

TREE = """
(declare-datatype Tree ((leaf) (node (left Tree) (val Int) (right Tree))))
(define-fun-rec size ((t Tree)) Int (match t ((leaf 0) ((node l v r) (+ (size l) 1 (size r))))))
(define-fun-rec content ((t Tree)) (Set Int)
  (match t ((leaf (as set.empty (Set Int)))
            ((node l v r) (set.union (content l) (set.singleton v) (content r))))))
(declare-const t Tree)
"""

LIST = """
(declare-datatype List ((nil) (cons (head Int) (tail List))))
(define-fun-rec length ((l List)) Int (match l ((nil 0) ((cons h r) (+ 1 (length r))))))
(define-fun-rec total ((l List)) Int (match l ((nil 0) ((cons h r) (+ h (total r))))))
(declare-const l List)
"""


class Family(NamedTuple):
    script: Callable[[int], str]
    answer: str
    sizes: tuple[int, ...]


def nest(operator: str, names: list[str]) -> str:
    return reduce(lambda rest, name: f"({operator} {name} {rest})", reversed(names))


def union_bound(sort: str, n: int) -> str:
    card, union, _, _ = OPERATORS[sort]
    names = [f"A{i}" for i in range(n)]
    declarations = "".join(f"(declare-const {name} ({sort} Int))" for name in names)
    parts = " ".join(f"({card} {name})" for name in names)
    return f"{declarations}(assert (> ({card} {nest(union, names)}) (+ {parts})))"


def quorums(sort: str, relation: str, n: int) -> str:
    """n quorums that each miss at most f members, and have no member in common."""
    card, _, inter, subset = OPERATORS[sort]
    names = [f"Q{i}" for i in range(n)]
    script = f"(declare-const f Int)(declare-const U ({sort} Int))"
    script += f"(assert (> f 0))(assert ({relation} ({card} U) (* {n} f)))"
    for name in names:
        script += f"(declare-const {name} ({sort} Int))(assert ({subset} {name} U))"
        script += f"(assert (>= ({card} {name}) (- ({card} U) f)))"
    return script + f"(assert (= ({card} {nest(inter, names)}) 0))"


def suffixes(shape: str, n: int) -> str:
    """n lists, and constraints on their suffix order."""
    script = "(declare-datatype List ((nil) (cons (head Int) (tail List))))(declare-const z List)"
    script += "".join(f"(declare-const x{i} List)" for i in range(n))
    if shape == "chain":
        steps = "".join(f"(assert (list.suffix x{i} x{i + 1}))" for i in range(n - 1))
        return f"{script}{steps}(assert (not (list.suffix x0 x{n - 1})))"
    if shape == "one list":
        script += "".join(f"(assert (list.suffix x{i} z))" for i in range(n))
        return script + f"(assert (distinct {' '.join(f'x{i}' for i in range(n))}))"
    for i in range(n - 1):
        script += f"(assert (= (list.length (list.gcs x{i} x{i + 1})) {i + 1}))"
        script += f"(assert (not (list.suffix x{i} x{i + 1})))"
    return script


def families() -> dict[str, Family]:
    few, many = (10, 100, 400), (1_000, 10_000, 100_000)
    table = {}
    for sort in OPERATORS:
        table[f"{sort}: union bound"] = Family(partial(union_bound, sort), "unsat", few)
        table[f"{sort}: quorums meet"] = Family(partial(quorums, sort, ">"), "unsat", few)
        table[f"{sort}: quorums miss"] = Family(partial(quorums, sort, "="), "sat", few)
    folds: dict[str, Callable[[int], str]] = {
        "tree of size n": lambda n: f"{TREE}(assert (= (size t) {n}))",
        "tree of n keys": lambda n: f"{TREE}(assert (= (size t) (set.card (content t)) {n}))",
        "list of length n": lambda n: f"{LIST}(assert (= (length l) {n}))(assert (= (total l) 7))",
    }
    table.update({f"Fold: {name}": Family(script, "sat", many) for name, script in folds.items()})
    for shape, answer in (("chain", "unsat"), ("one list", "sat"), ("forks", "sat")):
        table[f"Suffix: {shape}"] = Family(partial(suffixes, shape), answer, (10, 30, 100))
    return table


def measure(solver: str, family: Family, size: int, timeout: int) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as script:
        script.write(family.script(size) + "(check-sat)")
        script.flush()
        # GNU time is small: a child of Python would start with Python's own peak.
        command = ["time", "-f", "%M", solver, "--timeout", str(timeout), script.name]
        start = time.perf_counter()
        run = subprocess.run(command, capture_output=True, text=True, check=True)
        seconds = time.perf_counter() - start
    answer = run.stdout.strip()
    if answer not in (family.answer, "unknown"):
        sys.exit(f"size {size}: expected {family.answer}, got {answer}")
    cost = f"{seconds:.3f} s, {int(run.stderr.split()[-1]) / 1024:.0f} MB"
    return f"{size}: {cost if answer == family.answer else 'timeout'}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefix", nargs="?", default="", help="only families that start with this")
    parser.add_argument("--solver", default=os.path.join("target", "release", "bough"))
    parser.add_argument("--timeout", type=int, default=120, help="seconds for each problem")
    args = parser.parse_args()
    print("| Family | Small | Medium | Large |\n|---|---|---|---|")
    for name, family in families().items():
        if name.startswith(args.prefix):
            cells = [measure(args.solver, family, size, args.timeout) for size in family.sizes]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

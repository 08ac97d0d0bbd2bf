"""Compares monaco's automata with those of Spot and of ltlf2dfa, on random formulas with few parentheses.

Under a tool's `--dialect`, monaco must accept the traces that the tool's automaton accepts. Without the flag it must
do so too, or print a note, or refuse the formula. All of monaco's automata are read by Spot's `autfilt` first.
"""

import argparse
import itertools
import json
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ltlf2dfa.base import MonaProgram
from ltlf2dfa.parser.ltlf import LTLfParser
from ltlf2dfa.parser.ppltl import PPLTLParser
from ltlf2dfa.ppltl import PPLTLPastRelease, PPLTLSince

Letter = frozenset[str]
Cube = dict[str, bool]


@dataclass
class Automaton:
    """Deterministic. A trace is accepted if its last edge is, and rejected if an edge is missing."""

    names: list[str]
    start: int
    edges: dict[int, list[tuple[Cube, int, bool]]]

    def step(self, state: int, letter: Letter) -> tuple[int, bool]:
        ways = {
            (target, accepts)
            for cube, target, accepts in self.edges.get(state, [])
            if all((name in letter) == bit for name, bit in cube.items())
        }
        assert len(ways) <= 1, "the automaton is not deterministic"
        return ways.pop() if ways else (-1, False)


def difference(one: Automaton, other: Automaton) -> list[list[str]] | None:
    """A shortest trace that just one of the two accepts."""
    names = sorted({*one.names, *other.names})
    letters = [frozenset(chosen) for size in range(len(names) + 1) for chosen in itertools.combinations(names, size)]
    traces: dict[tuple[int, int], list[list[str]]] = {(one.start, other.start): []}
    queue = list(traces)
    for pair in queue:
        for letter in letters:
            (left, accepts), (right, agrees) = one.step(pair[0], letter), other.step(pair[1], letter)
            trace = [*traces[pair], sorted(letter)]
            if accepts != agrees:
                return trace
            if traces.setdefault((left, right), trace) is trace:
                queue.append((left, right))
    return None


def run(*command: str | Path, text: str = "", statuses: tuple[int, ...] = (0,)) -> str:
    done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode in statuses, f"{command}: {done.stderr}"
    return done.stdout


def read_hoa(stream: str) -> Iterator[Automaton]:
    """Reads what Spot writes with `-Ht`: every label is a sum of products."""
    for text in stream.split("--END--")[:-1]:
        names = re.findall(r'"([^"]*)"', re.findall(r"^AP:.*", text, re.MULTILINE)[0])
        automaton = Automaton(names, int(re.findall(r"^Start: (\d+)", text, re.MULTILINE)[0]), {})
        for state, block in enumerate(text.split("\nState: ")[1:]):
            automaton.edges[state] = [
                ({names[int(at)]: not sign for sign, at in re.findall(r"(!?)(\d+)", cube)}, int(target), bool(sets))
                for label, target, sets in re.findall(r"\[(.*)\] (\d+)( \{0\})?", block)
                for cube in label.split("|")
            ]
        yield automaton


def by_mona(encoding: str) -> Automaton:
    """Solves ltlf2dfa's encoding of a formula, which has the names in capitals."""
    with tempfile.NamedTemporaryFile("w", suffix=".mona") as program:
        program.write(encoding)
        program.flush()
        listing = run("mona", "-q", "-u", "-w", "-n", program.name)
    names = re.findall(r"free variables:(.*)", listing)[0].lower().split()
    accepting = re.findall(r"Accepting states:(.*)", listing)[0].split()
    edges: dict[int, list[tuple[Cube, int, bool]]] = {}
    for state, bits, target in re.findall(r"State (\d+): ([01X]*) -> state (\d+)", listing):
        cube = {name: bit == "1" for name, bit in zip(names, bits, strict=True) if bit != "X"}
        edges.setdefault(int(state), []).append((cube, int(target), target in accepting))
    # MONA's first letter comes before the trace.
    return Automaton(names, edges[0][0][1], edges)


@dataclass
class Vocabulary:
    """Each kind of token, with spaces between."""

    leaves: str
    prefixes: str
    infixes: str

    def tokens(self, rng: random.Random, operands: int) -> Iterator[str]:
        while operands:
            yield from rng.choices(self.prefixes.split(), k=rng.choice([0, 0, 0, 1, 1, 2]))
            inside = rng.randint(1, operands) if rng.random() < 0.15 else 0
            yield from ["(", *self.tokens(rng, inside), ")"] if inside else [rng.choice(self.leaves.split())]
            operands -= max(inside, 1)
            yield from rng.choices(self.infixes.split(), k=min(operands, 1))

    def formulas(self, rng: random.Random, count: int) -> list[str]:
        """Some spaces are left out, which may also make a text that the tool refuses."""
        spaces = ["", " ", " ", " ", " "]
        texts = ([token + rng.choice(spaces) for token in self.tokens(rng, rng.randint(1, 5))] for _ in range(count))
        return ["".join(text).strip() for text in texts]


SPOT = Vocabulary(
    'a b c a b c P1 Ack F1 "a" true false 1 0 tRue FALSE last tt',
    "! ~ X X[!] F G X X[!] F G [] <> X[2] X[2!] F[1:2] G[0:2] F[1..3!] G[1,2!] F[2:]",
    "& && /\\ | || \\/ -> => -> <-> <=> xor ^ U U R V W M",
)
FUTURE = Vocabulary("a b c a b c a_1 true false tRue last LAST", "! ~ X WX F G", "& && | || -> => <-> <=> U U R R")
PAST = Vocabulary("a b c a b c a_1 true false FALSE start", "! ~ Y WY O H", "& && | || -> => <-> <=> S S P")


def of_spot(spot: Path, formulas: list[str]) -> dict[str, Automaton]:
    # On some errors, the report of `ltlfilt` has no end.
    numbers = run(spot / "ltlfilt", "--ignore-errors", "--format=%L", text="\n".join(formulas), statuses=(0, 2))
    formulas = [formulas[int(number) - 1] for number in numbers.split()]
    return dict(zip(formulas, read_hoa(run(spot / "ltlf2dfa", "-Ht", text="\n".join(formulas))), strict=True))


def has_past_chain(formula: object) -> bool:
    """The package encodes `a P b P c` as `a P (b S c)`, and so the negation of `a S b S c` wrongly too."""
    operands = getattr(formula, "formulas", [formula.f] if hasattr(formula, "f") else [])
    is_chain = isinstance(formula, PPLTLSince | PPLTLPastRelease) and len(operands) > 2
    return is_chain or any(map(has_past_chain, operands))


def of_ltlf2dfa(parse: Callable[[str], object], formulas: list[str]) -> dict[str, Automaton]:
    automata = {}
    for formula in formulas:
        try:
            parsed = parse(formula)
            encoding = MonaProgram(parsed).mona_program()
        except Exception:  # A syntax error has no one type, and `!start` can send the package into endless recursion.
            continue
        if not has_past_chain(parsed):
            automata[formula] = by_mona(encoding)
    return automata


def answers(flags: list[str], formulas: list[str]) -> dict[str, dict[str, object]]:
    lines = run("monaco", "--lines", "--json", *flags, "-", text="\n".join(formulas), statuses=(0, 1)).splitlines()
    return dict(zip(formulas, map(json.loads, lines), strict=True))


def faults(spot: Path, flags: list[str], theirs: dict[str, Automaton], *, may_doubt: bool) -> Iterator[str]:
    """The formulas on which monaco differs. With `may_doubt`, it is free to print a note or an error instead."""
    formulas = []
    for formula, answer in answers(flags, list(theirs)).items():
        if "error" not in answer and not answer["notes"]:
            formulas.append(formula)
        elif not may_doubt:
            yield f"REFUSED with {flags}: `{formula}`"
    print(f"{' '.join(flags)}: comparing {len(formulas)} formulas")
    assert len(formulas) > len(theirs) / 10
    stream = run("monaco", "--lines", "--hoa", *flags, "-", text="\n".join(formulas))
    for formula, ours in zip(formulas, read_hoa(run(spot / "autfilt", "-Ht", text=stream)), strict=True):
        if trace := difference(ours, theirs[formula]):
            yield f"DIFFERENT with {flags}: `{formula}` on {trace}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spot", type=Path, help="the folder of Spot's programs")
    parser.add_argument("--formulas", type=int, default=2000, help="for each tool and language")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    rng, count = random.Random(arguments.seed), arguments.formulas
    found: list[str] = []
    for language, dialect, theirs in [
        ("--lang=ltlf", "--dialect=spot", of_spot(arguments.spot, SPOT.formulas(rng, count))),
        ("--lang=ltlf", "--dialect=ltlf2dfa", of_ltlf2dfa(LTLfParser(), FUTURE.formulas(rng, count))),
        ("--lang=ppltl", "--dialect=ltlf2dfa", of_ltlf2dfa(PPLTLParser(), PAST.formulas(rng, count))),
    ]:
        assert len(theirs) > count / 3, "the tool refuses too many formulas"
        found += faults(arguments.spot, [language, dialect], theirs, may_doubt=False)
        found += faults(arguments.spot, [language], theirs, may_doubt=True)
    sys.exit("\n".join(found) or None)


if __name__ == "__main__":
    main()

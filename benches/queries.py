"""Puts many small, different queries to the Python module and to `mona` processes, and prints a table of the times.

It fails if a verdict differs. The arguments are the number of queries, and MONA's program.
"""

import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import monaco_ws1s as m

POSITIONS, SETS = "xyz", "AB"
VARIABLES = {name: m.var1(name) for name in POSITIONS}
SET_VARIABLES = {name: m.var2(name) for name in SETS}

# A query's text, and the function that builds it.
Query = tuple[str, Callable[[], m.Formula]]


def random_query(atoms: int, chance: random.Random) -> Query:
    if atoms == 1:
        (left, right), group, offset = chance.sample(POSITIONS, 2), chance.choice(SETS), chance.randrange(3)
        if chance.random() < 0.5:
            return f"{left} + {offset} in {group}", lambda: SET_VARIABLES[group].contains(VARIABLES[left] + offset)
        return f"{left} + {offset} < {right}", lambda: VARIABLES[left] + offset < VARIABLES[right]
    share = chance.randrange(1, atoms)
    (first, one), (second, other) = random_query(share, chance), random_query(atoms - share, chance)
    bound = chance.choice(POSITIONS)
    choices: list[Query] = [
        (f"({first} & {second})", lambda: one() & other()),
        (f"({first} | ~({second}))", lambda: one() | ~other()),
        (f"({first} => {second})", lambda: m.implies(one(), other())),
        (f"(ex1 {bound}: {first} & {second})", lambda: m.exists(VARIABLES[bound], one() & other())),
        (f"(all1 {bound}: {first} => {second})", lambda: m.forall(VARIABLES[bound], m.implies(one(), other()))),
    ]
    return chance.choice(choices)


def program(query: Query) -> str:
    return f"var1 {', '.join(POSITIONS)}; var2 {', '.join(SETS)}; {query[0]};"


def through_process(solver: str, path: Path, query: Query) -> str:
    path.write_text(program(query))
    output = subprocess.run([solver, "-q", str(path)], capture_output=True, text=True, check=True).stdout
    return next((word for word in ("valid", "unsatisfiable") if f"Formula is {word}" in output), "satisfiable")


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
    mona = sys.argv[2] if len(sys.argv) > 2 else "mona"
    chance = random.Random(0)
    queries = [random_query(chance.randint(2, 4), chance) for _ in range(count)]
    with tempfile.TemporaryDirectory() as folder:
        ways: dict[str, Callable[[Query], str]] = {
            "a file and a `mona` process each": lambda query: through_process(mona, Path(folder, "q.mona"), query),
            "`solve` of a built formula": lambda query: m.solve(query[1]()).verdict,
            "`solve` of a parsed text": lambda query: m.solve(m.parse(program(query))).verdict,
        }
        print(f"| {count:,} queries through | Seconds | Times as fast |\n| --- | --- | --- |")
        first = None
        for name, way in ways.items():
            start = time.perf_counter()
            verdicts = [way(query) for query in queries]
            seconds = time.perf_counter() - start
            first = first or (verdicts, seconds)
            print(f"| {name} | {seconds:.2f} | {first[1] / seconds:.1f} |", flush=True)
            for query, verdict, expected in zip(queries, verdicts, first[0]):
                if verdict != expected:
                    sys.exit(f"{program(query)} is {verdict}, but {expected} for MONA")


if __name__ == "__main__":
    main()

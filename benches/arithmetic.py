"""Runs monaco and z3 on the SMT-LIB files below some folders, and prints a table with a row for each folder.

It fails if an answer contradicts the other solver's or the file's `:status`.
"""

import re
import resource
import subprocess
import sys
from pathlib import Path

SECONDS = 3
MEMORY = 4 << 30


def set_limits() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def solve(solver: str, path: Path) -> tuple[str | None, float]:
    """The first answer, if one came in time, and the processor time that all threads took."""
    start = processor_seconds()
    command = [solver, str(path.resolve())]
    output = subprocess.run(command, capture_output=True, text=True, preexec_fn=set_limits, check=False).stdout
    answer = re.search(r"^(sat|unsat)$", output, re.MULTILINE)
    return answer[1] if answer else None, processor_seconds() - start


def main() -> None:
    print("| Folder | Files | monaco solves | slowest | z3 solves | slowest |\n" + "| --- " * 6 + "|")
    for folder in map(Path, sys.argv[1:]):
        paths = sorted(folder.rglob("*.smt2"))
        if not paths:
            sys.exit(f"{folder} has no .smt2 file")
        times: dict[str, list[float]] = {"monaco": [], "z3": []}
        for path in paths:
            answers = set(re.findall(r":status (sat|unsat)", path.read_text(errors="replace"))[:1])
            for solver, solved in times.items():
                answer, seconds = solve(solver, path)
                if answer:
                    answers.add(answer)
                    solved.append(seconds)
            if len(answers) > 1:
                sys.exit(f"{path}: the answers contradict each other")
        cells = [f"{len(solved)} | {max(solved, default=0):.2f} s" for solved in times.values()]
        print(f"| {folder.name} | {len(paths)} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

"""Times monaco and MONA on the *.mona files below a folder, and prints a table with a row for each subfolder.

MONA runs first. A file on which it takes --least seconds or more is timed, and one that it cannot finish within the
limits is beyond MONA. Quicker files, and those that it refuses, are left out. A timed file that monaco does not finish
counts with the time limit. The script fails if two verdicts differ; `monaco difftest` compares the whole output.
"""

import argparse
import csv
import os
import re
import resource
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

REPEAT_BELOW = 1.0  # A run of fewer seconds counts as the best of three.
LARGE_MEGABYTES = 100  # Memory is compared from here on, where the size of a bare process no longer matters.
SIGNS_OF_A_LIMIT = re.compile(rb"out of memory|bdd too large", re.IGNORECASE)
VERDICT = re.compile(rb"^Formula is \w+|^A [\w -]*example(?: of least length \(\d+\))? is:", re.MULTILINE)
HEADINGS = ["Suite", "Timed files", "Speed-up", "Worst file", "Speed-up, one thread", "Beyond MONA", "Memory"]


@dataclass(frozen=True)
class Run:
    ending: str  # `answered`, `refused` or `limit`
    seconds: float
    megabytes: float
    verdicts: list[bytes]

    @property
    def answered(self) -> bool:
        return self.ending == "answered"


@dataclass(frozen=True)
class Limits:
    seconds: float
    megabytes: int

    def confine(self) -> None:
        """Limits this process, and so each one that it starts."""
        resource.setrlimit(resource.RLIMIT_DATA, (self.megabytes << 20, self.megabytes << 20))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    def run(self, command: Sequence[str], path: Path) -> Run:
        with tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            child = subprocess.Popen(
                [*command, f"./{path.name}"], cwd=path.parent, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
            alarm = threading.Timer(self.seconds, os.kill, (child.pid, signal.SIGKILL))
            alarm.start()
            # The child is reaped only once the alarm is off, so that its id cannot have passed to another process.
            try:
                os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
            finally:
                alarm.cancel()
            seconds = time.perf_counter() - start
            alarm.join()
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            text = output.read()
        is_error = child.returncode == 255 and not SIGNS_OF_A_LIMIT.search(text[-4096:])
        ending = "answered" if child.returncode == 0 else "refused" if is_error else "limit"
        return Run(ending, seconds, usage.ru_maxrss / 1024, VERDICT.findall(text))

    def best(self, command: Sequence[str], path: Path) -> Run:
        runs = [self.run(command, path)]
        while len(runs) < 3 and runs[0].answered and runs[0].seconds < REPEAT_BELOW:
            runs.append(self.run(command, path))
        return min(runs, key=lambda run: (not run.answered, run.seconds))


@dataclass(frozen=True)
class Measurement:
    path: Path
    mona: Run
    monaco: Run
    one_thread: Run | None


def measure(path: Path, flags: Sequence[str], limits: Limits, options: argparse.Namespace) -> Measurement | None:
    mona = limits.best([options.mona, *flags], path)
    if mona.ending == "refused" or mona.answered and mona.seconds < options.least:
        return None
    monaco = limits.best([options.monaco, *flags], path)
    one_thread = limits.best([options.monaco, "--threads=1", *flags], path) if mona.answered else None
    if any(run and run.answered and mona.answered and run.verdicts != mona.verdicts for run in (monaco, one_thread)):
        sys.exit(f"{path}: the verdicts differ")
    return Measurement(path, mona, monaco, one_thread)


def summary(measurements: Sequence[Measurement], limits: Limits) -> list[str]:
    def speed_up(mona: Run, ours: Run) -> float:
        return mona.seconds / (ours.seconds if ours.answered else limits.seconds)

    def mean(ratios: Sequence[float], form: str = "{:.1f}×") -> str:
        return form.format(statistics.geometric_mean(ratios)) if ratios else ""

    timed = [each for each in measurements if each.mona.answered]
    beyond = [each.monaco.answered for each in measurements if not each.mona.answered]
    speed_ups = [speed_up(each.mona, each.monaco) for each in timed]
    lost = sum(not each.monaco.answered for each in timed)
    large = [each for each in timed if each.mona.megabytes >= LARGE_MEGABYTES and each.monaco.answered]
    return [
        str(len(timed)),
        mean(speed_ups),
        f"{lost} lost" if lost else mean(sorted(speed_ups)[:1]),
        mean([speed_up(each.mona, each.one_thread) for each in timed if each.one_thread]),
        f"{sum(beyond)} of {len(beyond)}" if beyond else "",
        mean([each.monaco.megabytes / each.mona.megabytes for each in large], "{:.2f}"),
    ]


def program(name: str) -> str:
    if found := shutil.which(name):
        return os.path.abspath(found)
    raise argparse.ArgumentTypeError(f"there is no program {name}")


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="files directly in it get a row under its own name")
    parser.add_argument("--monaco", type=program, default="monaco", metavar="PATH")
    parser.add_argument("--mona", type=program, default="mona", metavar="PATH")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS", help="for each run (10)")
    parser.add_argument("--memory", type=int, default=4096, metavar="MB", help="for each run (4096)")
    parser.add_argument("--least", type=float, default=0.1, metavar="SECONDS", help="MONA's time on a timed file (0.1)")
    parser.add_argument(
        "--flags", action="append", default=[], metavar="SUITE=FLAGS", help="besides -q, as in 'ltlf=-u -xw'"
    )
    parser.add_argument("--raw", type=Path, default=os.devnull, metavar="FILE", help="every measurement, for plot.py")
    return parser.parse_args()


def main() -> None:
    options = read_options()
    suites: dict[str, list[Path]] = {}
    for path in sorted(options.folder.rglob("*.mona")):
        parts = path.relative_to(options.folder).parts
        suites.setdefault(parts[0] if len(parts) > 1 else options.folder.resolve().name, []).append(path)
    flags = {suite: words.split() for suite, _, words in (text.partition("=") for text in options.flags)}
    if not suites or not flags.keys() <= suites.keys():
        sys.exit(f"{options.folder} has no .mona file, or lacks a suite that --flags names")
    limits = Limits(options.timeout, options.memory)
    limits.confine()
    print(f"| {' | '.join(HEADINGS)} |\n{'| --- ' * len(HEADINGS)}|", flush=True)
    with options.raw.open("w", newline="", buffering=1) as file:
        raw = csv.writer(file, dialect="excel-tab")
        raw.writerow(["suite", "file", "solver", "ending", "seconds", "megabytes"])
        for suite, paths in suites.items():
            measurements = []
            for each in filter(None, (measure(path, ["-q", *flags.get(suite, [])], limits, options) for path in paths)):
                measurements.append(each)
                for solver, run in [("MONA", each.mona), ("monaco", each.monaco), ("one thread", each.one_thread)]:
                    if run:
                        raw.writerow([suite, each.path, solver, run.ending, f"{run.seconds:.4f}", round(run.megabytes)])
            print(f"| {' | '.join([suite, *summary(measurements, limits)])} |", flush=True)


if __name__ == "__main__":
    main()

"""Reads the measurements that `table.py --raw` writes, and writes an SVG plot of files solved against time."""

import csv
import math
import sys

LEFT, RIGHT, TOP, BOTTOM = 60, 620, 20, 290
FIRST, LAST = -3, 1  # the powers of ten at the ends of the time axis


def across(seconds: float) -> float:
    power = min(math.log10(max(seconds, 10**FIRST)), LAST)
    return LEFT + (RIGHT - LEFT) * (power - FIRST) / (LAST - FIRST)


def label(x: float, y: float, text: str, anchor: str = "middle", colour: str = "#333") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{text}</text>'


def main() -> None:
    runs = list(csv.DictReader(sys.stdin, dialect="excel-tab"))
    files = sum(run.get("solver") == "MONA" for run in runs)
    if not files:
        sys.exit("the input has no measurement from table.py")

    def up(count: int) -> float:
        return BOTTOM - (BOTTOM - TOP) * count / files

    print('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 340" font-family="sans-serif" font-size="13">')
    print('<rect width="640" height="340" fill="white"/>')
    for power in range(FIRST, LAST + 1):
        x = across(10**power)
        print(f'<path d="M{x:.0f} {TOP}V{BOTTOM}" stroke="#ddd"/>', label(x, BOTTOM + 18, f"{10**power:g} s"))
    for count in range(0, files + 1, 10 ** int(math.log10(files))):
        print(
            f'<path d="M{LEFT} {up(count):.0f}H{RIGHT}" stroke="#ddd"/>',
            label(LEFT - 8, up(count) + 4, str(count), "end"),
        )
    print(label((LEFT + RIGHT) / 2, BOTTOM + 40, "Time allowed for each file"))
    print('<g transform="rotate(-90)">', label(-(TOP + BOTTOM) / 2, 18, f"Files solved, of {files}"), "</g>")
    for name, colour in [("monaco", "#0b62a4"), ("MONA", "#c2410c")]:
        answered = [float(run["seconds"]) for run in runs if (run["solver"], run["ending"]) == (name, "answered")]
        times = sorted(seconds for seconds in answered if seconds <= 10**LAST)
        steps = [(across(seconds), up(count + step)) for count, seconds in enumerate(times) for step in (0, 1)]
        points = " ".join(f"{x:.0f},{y:.0f}" for x, y in [(LEFT, BOTTOM), *steps, (RIGHT, up(len(times)))])
        print(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>')
        print(label(RIGHT - 6, up(len(times)) - 6, f"{name}: {len(times)}", "end", colour))
    print("</svg>")


if __name__ == "__main__":
    main()

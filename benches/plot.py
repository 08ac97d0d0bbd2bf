"""Reads the output of `monaco difftest PATH...`, and writes an SVG plot of files solved against time."""

import math
import re
import sys

ROW = re.compile(r".{12} +(?:([\d.]+) s|limit|error|crash) +(?:([\d.]+) s|limit|error|crash)  ")
LEFT, RIGHT, TOP, BOTTOM = 60, 620, 20, 290
FIRST, LAST = -3, 1  # the powers of ten at the ends of the time axis


def across(seconds: float) -> float:
    power = min(math.log10(max(seconds, 10**FIRST)), LAST)
    return LEFT + (RIGHT - LEFT) * (power - FIRST) / (LAST - FIRST)


def label(x: float, y: float, text: str, anchor: str = "middle", colour: str = "#333") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{text}</text>'


def main() -> None:
    rows = [row.groups() for row in map(ROW.match, sys.stdin) if row]
    if not rows:
        sys.exit("no line of the input is a row of `monaco difftest`")

    def up(count: int) -> float:
        return BOTTOM - (BOTTOM - TOP) * count / len(rows)

    print('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 340" font-family="sans-serif" font-size="13">')
    print('<rect width="640" height="340" fill="white"/>')
    for power in range(FIRST, LAST + 1):
        x = across(10**power)
        print(f'<path d="M{x:.0f} {TOP}V{BOTTOM}" stroke="#ddd"/>', label(x, BOTTOM + 18, f"{10**power:g} s"))
    for count in range(0, len(rows) + 1, 10 ** int(math.log10(len(rows)))):
        print(
            f'<path d="M{LEFT} {up(count):.0f}H{RIGHT}" stroke="#ddd"/>',
            label(LEFT - 8, up(count) + 4, str(count), "end"),
        )
    print(label((LEFT + RIGHT) / 2, BOTTOM + 40, f"Files solved within this time each, of {len(rows)}"))
    for column, (name, colour) in enumerate([("monaco", "#0b62a4"), ("MONA", "#c2410c")]):
        times = sorted(seconds for row in rows if row[column] and (seconds := float(row[column])) <= 10**LAST)
        steps = [(across(seconds), up(count + step)) for count, seconds in enumerate(times) for step in (0, 1)]
        points = " ".join(f"{x:.0f},{y:.0f}" for x, y in [(LEFT, BOTTOM), *steps, (RIGHT, up(len(times)))])
        print(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>')
        print(label(RIGHT - 6, up(len(times)) - 6, f"{name}: {len(times)}", "end", colour))
    print("</svg>")


if __name__ == "__main__":
    main()

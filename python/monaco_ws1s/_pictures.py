"""Examples and automata as SVG. All text is escaped, and the background is white so that dark themes can show it."""

from __future__ import annotations

import shutil
import subprocess
from collections.abc import Collection, Iterable, Mapping, Sequence
from html import escape
from typing import Protocol

# In pixels: the width of a character, the height of a line, a step of a timing diagram, and the radius of a state.
_CHARACTER, _LINE, _STEP, _RADIUS = 8, 28, 32, 16
_INK, _FAINT, _ACCENT = "#222", "#ddd", "#1f6fb5"
# Keeps a text readable where it lies over a line.
_HALO = 'stroke="white" stroke-width="5" paint-order="stroke"'
# The most steps or nodes that are drawn, and the most characters of a label.
_MOST_DRAWN, _LONGEST_LABEL = 200, 60
_GRAPHVIZ_SECONDS = 20


class _Node(Protocol):
    universe: str
    path: tuple[int, ...]


def members(value: object) -> Collection[object]:
    """The positions or nodes that a value marks. A Boolean marks none."""
    return value if isinstance(value, frozenset) else () if isinstance(value, bool) else (value,)


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def _text(x: float, y: float, text: object, anchor: str = "middle", colour: str = _INK) -> str:
    shown = "".join(character if character.isprintable() else "�" for character in _cut(str(text)))
    return f'<text x="{x:g}" y="{y + 4:g}" text-anchor="{anchor}" fill="{colour}" {_HALO}>{escape(shown)}</text>'


def _path(steps: str, colour: str = _INK, width: float = 1, fill: str = "none") -> str:
    return f'<path d="{steps}" stroke="{colour}" stroke-width="{width}" fill="{fill}"/>'


def _circle(x: float, y: float, radius: float, fill: str = "white", dashes: str = "none") -> str:
    return f'<circle cx="{x:g}" cy="{y:g}" r="{radius}" fill="{fill}" stroke="{_INK}" stroke-dasharray="{dashes}"/>'


def _svg(width: float, height: float, shapes: Iterable[str], notes: Sequence[str] = ()) -> str:
    """Each note gets a line below the shapes."""
    lines = [_text(8, height + (index + 0.5) * _LINE, note, "start") for index, note in enumerate(notes)]
    width, height = max([width, *(_width_of(note) + 16 for note in notes)]), height + len(notes) * _LINE
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height:g}" '
        f'viewBox="0 0 {width:g} {height:g}" font-family="monospace" font-size="13">'
        f'<rect width="{width:g}" height="{height:g}" fill="white"/>{"".join([*shapes, *lines])}</svg>'
    )


def _width_of(text: str) -> int:
    return len(_cut(text)) * _CHARACTER


def timing(values: Mapping[str, object], length: int) -> str:
    """A row for each variable: a set is a signal that is high at its elements, and a position is a dot."""
    rows = {name: value for name, value in values.items() if length and not isinstance(value, bool)}
    notes = [f"{name} = {value or '{}' if isinstance(value, frozenset) else value}" for name, value in values.items()]
    notes = [note for name, note in zip(values, notes) if name not in rows]
    if not length:
        return _svg(0, 0, [], notes)
    steps = min(length, _MOST_DRAWN)
    left, bottom = max(map(_width_of, ["step", *rows])) + 16, (len(rows) + 1) * _LINE
    shapes = [_text(left - 8, _LINE / 2, "step", "end")]
    shapes += [_text(left + (step + 0.5) * _STEP, _LINE / 2, step) for step in range(steps)]
    shapes += [_path(f"M{left + step * _STEP} {_LINE}V{bottom}", _FAINT) for step in range(steps + 1)]
    for index, (name, value) in enumerate(rows.items()):
        middle = (index + 1.5) * _LINE
        shapes.append(_text(left - 8, middle, name, "end"))
        if isinstance(value, frozenset):
            highs = [step for step in range(steps) if step in value]
            shapes += [_path(f"M{left + at * _STEP} {middle + 8}v-16h{_STEP}v16", "none", 0, "#d6e7f6") for at in highs]
            signal = "".join(f"V{middle + (-8 if step in value else 8)}h{_STEP}" for step in range(steps))
            shapes.append(_path(f"M{left} {middle + (-8 if 0 in value else 8)}{signal}", _ACCENT, 2))
        elif isinstance(value, int) and value < steps:
            shapes.append(_circle(left + (value + 0.5) * _STEP, middle, 6, _ACCENT))
        else:
            notes.append(f"{name} = {value}")
    more = [f"… and {length - steps} more steps"] if length > steps else []
    return _svg(left + steps * _STEP + 8, bottom + 4, shapes, notes + more)


def tree(values: Mapping[str, object], nodes: Sequence[_Node]) -> str:
    """Each universe's tree. Below a node stand the variables that it is or belongs to."""
    shown = nodes[:_MOST_DRAWN]
    labels = {node: ", ".join(name for name, value in values.items() if node in members(value)) for node in shown}
    column = max(2 * _STEP, *map(_width_of, labels.values())) / 2 + 8
    # A column for each node, from left to right, so that a left child is always on the left.
    universes = list(dict.fromkeys(node.universe for node in shown))
    order = sorted(shown, key=lambda node: (universes.index(node.universe), (*node.path, 0.5)))
    places, x = {}, 0.0
    for index, node in enumerate(order):
        x += column * (2 if index and node.universe != order[index - 1].universe else 1)
        places[node.universe, node.path] = x + 16, (len(node.path) * 2 + 1.2) * _LINE
    edges, shapes = [], []
    for node in shown:
        x, y = places[node.universe, node.path]
        if node.path:
            above = places[node.universe, node.path[:-1]]
            edges.append(_path(f"M{x:g} {y:g}L{above[0]:g} {above[1]:g}", "#aaa"))
        else:
            shapes.append(_text(x, y - 18, node))
        shapes += [_circle(x, y, 6, _ACCENT if labels[node] else "white"), _text(x, y + 18, labels[node])]
    notes = [f"{name} = {value}" for name, value in values.items() if not isinstance(value, (frozenset, str))]
    notes += [f"… and {len(nodes) - len(shown)} more nodes"] if len(nodes) > len(shown) else []
    width, height = (max(place[axis] for place in places.values()) for axis in (0, 1))
    return _svg(width + column + 16, height + _LINE + 4, edges + shapes, notes)


def by_graphviz(dot: str) -> str | None:
    """Graphviz's picture, if it is installed and gives one."""
    program = shutil.which("dot")
    if program is None:
        return None
    try:
        run = subprocess.run(
            [program, "-Tsvg"], input=dot.encode(), capture_output=True, timeout=_GRAPHVIZ_SECONDS, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return None
    _, start, rest = run.stdout.decode().partition("<svg")
    return start + rest


def in_a_row(initial: int, marks: Mapping[int, bool | None], transitions: Sequence[tuple[int, str, int]]) -> str:
    """An automaton whose states are in one row. Each edge has a lane of its own: above if it leads on, else below."""
    gap = max(3 * _STEP, *(_width_of(guard) + 3 * _RADIUS for _, guard, _ in transitions), 0)
    order = sorted(marks, key=lambda state: state != initial)
    places = {state: (index + 0.5) * gap + _RADIUS for index, state in enumerate(order)}
    edges = sorted(transitions, key=lambda edge: abs(places[edge[0]] - places[edge[2]]))
    lanes: dict[int, list[list[tuple[float, float]]]] = {-1: [], 1: []}
    routes = []
    for source, guard, target in edges:
        start, end = places[source], places[target]
        side, reach = -1 if start < end else 1, _width_of(guard) / 2 if start == end else 0
        low, high = min(start, end) - reach, max(start, end) + reach
        free = (lane for lane in lanes[side] if all(high <= other[0] or other[1] <= low for other in lane))
        lane = next(free, [])
        if not lane:
            lanes[side].append(lane)
        lane.append((low, high))
        routes.append((start, end, guard, side, lanes[side].index(lane) + 1))
    middle = (len(lanes[-1]) + 1.5) * _LINE
    shapes = [_path(f"M{places[initial] - 3 * _RADIUS:g} {middle}h{2 * _RADIUS}m-7 -4l7 4l-7 4")]
    labels = []
    for start, end, guard, side, level in routes:
        # An edge leaves a state on one side of its centre, and enters on the other.
        start, end, rim, y = start - side * 7, end + side * 7, middle + side * 15, middle + side * (8 + level * _LINE)
        shapes.append(_path(f"M{start:g} {rim}V{y}H{end:g}V{rim}m-4 {side * 7}l4 {-side * 7}l4 {side * 7}"))
        labels.append(_text((start + end) / 2, y + side * 10, guard, colour=_ACCENT))
    for state, x in places.items():
        shapes.append(_circle(x, middle, _RADIUS, dashes="4 3" if marks[state] is None else "none"))
        shapes += [_circle(x, middle, _RADIUS - 3)] if marks[state] else []
        shapes.append(_text(x, middle, state))
    return _svg(len(places) * gap + 2 * _RADIUS, middle + (len(lanes[1]) + 1.5) * _LINE, shapes + labels)

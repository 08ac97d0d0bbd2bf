"""Bad input, limits, signals and threads. The interpreter lives through all of them."""

import collections
import itertools
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import monaco_ws1s as m

x, A, B = m.var1("x"), m.var2("A"), m.var2("B")
# Its automaton has to remember the last 40 positions.
HOPELESS = m.parse("var2 A, B;\nA = B + 40;")


@pytest.mark.parametrize(
    ("attempt", "kind", "place"),
    [
        (lambda: m.parse("var1 x;\nx < ;"), m.ParseError, (2, 5)),
        (lambda: m.parse("var1 x;\n\n x < y;"), m.MeaningError, (3, 6)),
        (lambda: m.parse("a U\n)", lang="ltlf"), m.ParseError, (2, 1)),
        (
            lambda: m.solve(m.parse("(declare-const n Int)\n(assert (= (* n n) 2))", "smt2")),
            m.UnsupportedError,
            (2, 12),
        ),
        (lambda: m.automaton(HOPELESS, timeout=0.1), m.TimeLimitError, (2, 1)),
        (lambda: m.automaton(HOPELESS, memory=8), m.MemoryLimitError, (2, 1)),
        (lambda: m.read("no such file.mona"), m.FileError, (None, None)),
    ],
)
def test_errors_have_types_and_places(attempt: Callable[[], object], kind: type[m.Error], place: object) -> None:
    with pytest.raises(kind) as caught:
        attempt()
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert type(error) is kind and (error.line, error.column) == place and error.message in str(error)
    assert m.solve(x < x + 1).verdict == "valid"


def test_an_error_names_its_file_and_gives_the_hint(tmp_path: Path) -> None:
    path = tmp_path / "typo.mona"
    path.write_text("var1 count;\ncuont > 0;")
    with pytest.raises(ValueError) as caught:
        m.read(path)
    assert str(caught.value) == f"{path}:2:1: `cuont` is not declared (did you mean `count`?)"


@pytest.mark.parametrize("limit", [0, -1, float("nan")])
def test_a_limit_is_positive(limit: float) -> None:
    with pytest.raises(ValueError, match="timeout must be positive"):
        m.solve(True, timeout=limit)


def test_deep_nesting_is_no_crash() -> None:
    formula = x < 3
    for _ in range(100_000):
        formula = ~formula
    try:
        assert m.solve(formula).counter_example == {"x": 3}
    except m.UnsupportedError as error:
        assert "nest" in error.message


@pytest.fixture
def ctrl_c() -> Iterator[None]:
    """Presses Ctrl-C a moment later. A shell's background job starts out ignoring it, so the handler is set here."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    timer.start()
    yield
    timer.cancel()
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_interrupts_and_the_work_stops() -> None:
    # The timer's thread can only raise the signal if the solver has released the lock.
    with pytest.raises(KeyboardInterrupt):
        m.automaton(HOPELESS, timeout=30)
    assert m.solve(x < x + 1).verdict == "valid"
    if sys.platform == "linux":
        for _ in range(600):
            if len(list(Path("/proc/self/task").iterdir())) == threading.active_count():
                return
            time.sleep(0.05)
        pytest.fail("the solver's threads go on")


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_interrupts_a_loop_that_runs_no_python_code() -> None:
    with pytest.raises(KeyboardInterrupt):
        collections.deque(m.models(A == A), maxlen=0)


def test_a_handler_that_does_not_raise_leaves_the_run_alone() -> None:
    seen = []
    before = signal.signal(signal.SIGINT, lambda number, _: seen.append(number))
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    try:
        timer.start()
        with pytest.raises(m.TimeLimitError):
            m.automaton(HOPELESS, timeout=0.5)
        timer.join()
    finally:
        signal.signal(signal.SIGINT, before)
    assert seen == [signal.SIGINT]


def test_threads_share_formulas_and_iterators() -> None:
    models = m.models(x < 200)
    with ThreadPoolExecutor(4) as pool:
        examples = list(pool.map(lambda bound: m.solve(x > bound).satisfying_example, range(200)))
        shares = list(pool.map(lambda _: [model["x"] for model in models], range(4)))
    assert examples == [{"x": bound + 1} for bound in range(200)]
    assert sorted(itertools.chain(*shares)) == list(range(200))

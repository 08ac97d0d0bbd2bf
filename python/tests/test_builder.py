"""Built formulas mean what the same text in MONA's language means."""

import copy
import re
from collections.abc import Callable

import pytest

import monaco_ws1s as m

p, q = m.var0("p"), m.var0("q")
x, y = m.var1("x"), m.var1("y")
A, B = m.var2("A"), m.var2("B")
DECLARATIONS = "var0 p, q; var1 x, y; var2 A, B;"

WORDS = [
    (p & ~q | True & q & ~p, "~(p <=> q)"),
    (p ^ q, "~(p <=> q)"),
    (p == q, "p <=> q"),
    ((p != q) | False, "p <=> ~q"),
    (p.implies(q), "~p | q"),
    (m.iff(p, False), "~p"),
    (m.all_of([p, q, m.true]), "p & q"),
    (m.any_of([p, q, m.false]), "p | q"),
    (m.all_of([]) & ~m.any_of([]), "true"),
    (m.restrict(p) & q, "assert p; q"),
    (m.prefix(A.contains(2)), "prefix(2 in A)"),
    (x < y, "x < y"),
    (x <= 3, "x <= 3"),
    (x > y - 2, "x > y - 2"),
    (1 + x >= y, "x + 1 >= y"),
    (x + -1 == y, "x - 1 = y"),
    (m.position(2) != x, "x ~= 2"),
    (m.restrict(x < 4) & (x.around(-1, 4) == y), "assert x < 4; y = x - 1 % 4"),
    ((A | B).contains(x), "x in A | x in B"),
    ((A & B).contains(x), "x in A & x in B"),
    ((A - B).contains(x), "x in A & x notin B"),
    ((A ^ B).contains(x), "x in A <=> x notin B"),
    (({1, 2} - A).is_empty(), "1 in A & 2 in A"),
    (A + 1 == B - 2, "A + 1 = B - 2"),
    (A <= B, "A sub B"),
    (A > B, "B sub A & A ~= B"),
    (A < {0, 10, 9}, "A sub {0, 9, 10} & A ~= {0, 9, 10}"),
    (A == range(2, 5), "A = {2, 3, 4}"),
    (A >= range(0, 5, 2), "{0, 2, 4} sub A"),
    (A == frozenset(), "empty(A)"),
    (m.set_of([x, y + 1]) == m.interval(3, 4), "x = 3 & y = 3 | x = 4 & y = 2"),
    (A.min() < B.max(), "min A < max B"),
    (m.exists([y, p], (x < y) & A.contains(y) & p), "x < max A"),
    (m.forall(B, (B <= A).implies(B == A)), "empty(A)"),
    (m.forall(y.where(y < 2), A.contains(y)), "{0, 1} sub A"),
    (m.var1("z", where=lambda z: z > 1) < 3, "var1 z where z > 1; z = 2"),
]

TREES = [
    (A.contains(m.root().left.right), "root.01 in A"),
    (x.parent == y.left, "x^ = y.0"),
    ((A.left <= B.parent) & (x < y), "A.0 sub B^ & x < y"),
]


@pytest.mark.parametrize(("formula", "text"), WORDS, ids=[text for _, text in WORDS])
def test_words(formula: m.Formula, text: str) -> None:
    assert m.equivalent(formula, m.parse(f"{DECLARATIONS} {text};"))
    assert m.equivalent(formula, m.parse(str(formula)))


@pytest.mark.parametrize(("formula", "text"), TREES, ids=[text for _, text in TREES])
def test_trees(formula: m.Formula, text: str) -> None:
    assert m.equivalent(formula, m.parse(f"ws2s; {DECLARATIONS} {text};"))


def test_the_terms_choose_the_logic_unless_it_is_given() -> None:
    has_last = m.exists(x, m.forall(y, y <= x))
    assert m.solve(has_last).verdict == "unsatisfiable"
    assert m.solve(has_last, logic="m2l-str").verdict == "valid"
    assert str(A == m.everything()) == "m2l-str;\nvar2 A;\nA = $;"
    assert m.equivalent(x <= y, (x <= y) & (m.root() <= x))


def test_universes() -> None:
    u, v = m.var1("u", universes="U"), m.var1("v", universes=["V"])
    example = m.solve((u == m.root("U").left) & (v == m.root("V"))).satisfying_example
    assert example == {"u": "root(U).0", "v": "root(V)"}
    assert (example[u].universe, example[u].path) == ("U", (0,))


def test_a_reused_subformula_is_shared() -> None:
    parity = p
    for index in range(100):
        bit = m.var0(f"b{index}")
        parity = parity & ~bit | ~parity & bit
    assert len(str(parity)) < 200_000 and len(repr(parity)) < 2000
    example = m.solve(parity).satisfying_example
    assert example is not None and sum(example.values()) % 2 == 1
    assert copy.deepcopy(parity) is parity


def test_a_long_conjunction_needs_no_stack() -> None:
    assert m.solve(m.all_of(x != 1 + index % 5 for index in range(20_000))).satisfying_example == {"x": 0}


@pytest.mark.parametrize(
    ("mistake", "error", "words"),
    [
        (lambda: bool(x < y), TypeError, "`x < y` has no truth value"),
        (lambda: p and q, TypeError, "&, | and ~"),
        (lambda: 0 < x < 5, TypeError, "parentheses"),
        (lambda: x in A, TypeError, "(A).contains(x)"),
        (lambda: p & x, TypeError, "expected a formula, found the position `x`"),  # type: ignore[operator]
        (lambda: A.contains(B), TypeError, "found the set `B`"),  # type: ignore[arg-type]
        (lambda: x + y, TypeError, "expected an int"),  # type: ignore[operator]
        (lambda: x < -1, ValueError, "negative"),
        (lambda: x + 2**40, ValueError, "at most"),
        (lambda: m.exists(x + 1, p), TypeError, "`x + 1` is not a variable"),
        (lambda: m.exists("x", p), TypeError, "expected a variable"),  # type: ignore[arg-type]
        (lambda: m.var1("x; true"), m.ParseError, "cannot be a variable's name"),
        (lambda: m.solve(m.var2("x").contains(x)), m.MeaningError, "`x`"),
        (lambda: m.solve("true;"), TypeError, "parse()"),  # type: ignore[arg-type]
        (lambda: m.solve(p, logic="s1s"), ValueError, "'m2l-str'"),  # type: ignore[arg-type]
        (lambda: bool(m.solve(p)), TypeError, "verdict"),
    ],
)
def test_mistakes_get_clear_errors(mistake: Callable[[], object], error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=re.escape(words)):
        mistake()

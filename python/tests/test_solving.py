"""Verdicts, examples, models and comparisons, in each input language."""

import itertools
import pickle
import warnings
from pathlib import Path

import pytest

import monaco_ws1s as m

x, y, A = m.var1("x"), m.var1("y"), m.var2("A")


def test_verdicts_and_examples() -> None:
    result = m.solve(A.contains(x) & ~A.contains(x + 1) & m.var0("b"), timeout=5)
    assert result.verdict == "satisfiable"
    assert result.satisfying_example == {"x": 0, "A": frozenset({0}), "b": True}
    assert result.counter_example is not None and not result.counter_example["b"]
    assert m.solve(x < x + 1) == m.Result("valid", m.solve(x == 0).satisfying_example, None)
    assert (m.solve(False).verdict, m.solve(x < x).satisfying_example) == ("unsatisfiable", None)


def test_each_verify_has_a_result() -> None:
    result = m.solve(m.parse('var1 x; verify "grows" x < x + 1; verify x < 2;'))
    assert [(it.title, it.verdict, it.counter_example) for it in result.verifications] == [
        ("grows", "valid", None),
        (None, "satisfiable", {"x": 2}),
    ]


def test_ltlf_examples_are_traces() -> None:
    example = m.solve(m.parse("a & X[!] (b & X[!] G !b)", lang="ltlf")).satisfying_example
    assert example is not None and example.trace() == [{"a"}, {"b"}, set()]


def test_an_ambiguous_formula_warns_until_it_is_settled() -> None:
    with pytest.warns(m.AmbiguityWarning) as caught:
        program = m.parse("G X a", lang="ltlf")
    assert program.notes == [str(caught[0].message)] and caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert m.solve(m.parse("G X a", "ltlf", dialect="spot")).verdict == "satisfiable"
        assert m.solve(m.parse("G X a", "ltlf", next="strong")).verdict == "unsatisfiable"


def test_integers_have_any_size() -> None:
    script = f"(declare-const n Int) (assert (= (+ n {10**30}) 0))"
    assert m.solve(m.parse(script, lang="smt2")).satisfying_example == {"n": -(10**30)}


def test_a_value_of_a_recursive_type_is_a_term() -> None:
    program = """ws2s; type List = nil, cons(head: Bit, tail: List); type Bit = zero, one;
        universe U: List; tree [U] T; assert tree_root(T) = root(U); variant(root(U), T, List, cons);"""
    example = m.solve(m.parse(program)).satisfying_example
    assert example is not None and example["T"].variant == "cons" and example["T"].start.path == ()
    head, tail = example["T"].components
    assert head.variant in ("zero", "one") and tail == m.Term("nil")


def test_a_file_is_read_by_its_extension_and_with_its_includes(tmp_path: Path) -> None:
    (tmp_path / "spec.ltlf").write_text("F a\r\n", encoding="utf-16")
    (tmp_path / "lib.mona").write_text("pred small(var1 n) = n < 2;")
    (tmp_path / "main").write_text('include "lib.mona"; var1 x; small(x);')
    assert m.read(tmp_path / "spec.ltlf").lang == "ltlf"
    assert m.solve(m.read(str(tmp_path / "main"))).counter_example == {"x": 2}


def test_models_are_all_there_once_and_shortest_first() -> None:
    found = [model[A] for model in m.models((A <= range(8)) & (A & A + 1).is_empty())]
    subsets = (frozenset(subset) for size in range(9) for subset in itertools.combinations(range(8), size))
    expected = {subset for subset in subsets if all(element + 1 not in subset for element in subset)}
    assert len(found) == len(expected) and set(found) == expected
    lengths = [max(subset, default=-1) for subset in found]
    assert lengths == sorted(lengths)


def test_models_are_lazy() -> None:
    assert [model["x"] for model in itertools.islice(m.models(x > 2), 50)] == list(range(3, 53))
    assert list(m.models(x < x)) == []
    assert sorted(model["x"] for model in m.models(x <= m.root().left.right)) == ["root", "root.0", "root.01"]


def test_traces_that_differ_only_in_length_are_different_models() -> None:
    short, long = itertools.islice(m.models(m.parse("G !a", lang="ltlf")), 2)
    assert short != long and dict(short) == dict(long) and (short.length, long.length) == (1, 2)


def test_comparisons_have_witnesses() -> None:
    same = m.equivalent(x < y, x + 1 <= y)
    assert same and same.witness is None
    other = m.equivalent(x < y, x <= y)
    assert not other and (other.witness, other.left, other.right) == ({"x": 0, "y": 0}, False, True)
    assert m.entails(x < y, x <= y) and not m.entails(x <= y, x < y)
    assert m.equivalent(m.restrict(x > 0), True).left is None
    assert m.equivalent(m.parse("F a", "ltlf"), ~m.var2("a").is_empty(), logic="m2l-str")


def test_results_can_go_to_another_process() -> None:
    result = m.solve(A.contains(m.root().right))
    copied = pickle.loads(pickle.dumps(result))
    assert copied == result and copied.satisfying_example.length == 2
    assert [node.path for node in copied.satisfying_example["A"]] == [(1,)]

"""Automata, their formats, and the pictures that a notebook shows."""

import itertools
import shutil
from xml.etree import ElementTree

import pytest

import monaco_ws1s as m

RESPONSE = m.parse("G(a -> F b)", lang="ltlf")
LETTERS: list[set[str]] = [set(), {"a"}, {"b"}, {"a", "b"}]
x, A, flag = m.var1("x"), m.var2("A"), m.var0("flag")


def texts(svg: str) -> list[str]:
    return [element.text or "" for element in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_it_accepts_what_the_formula_says() -> None:
    automaton = m.automaton(RESPONSE)
    for length in range(1, 5):
        for trace in itertools.product(LETTERS, repeat=length):
            answered = all(any("b" in it for it in trace[at:]) for at in range(length) if "a" in trace[at])
            assert automaton.accepts(trace) == answered
    assert automaton.accepts([{"a": True, "b": False}, ["b", "unrelated"]]) and not automaton.accepts([])
    with pytest.raises(TypeError, match="set of names"):
        automaton.accepts(["a", "b"])


def test_each_letter_satisfies_the_guard_of_the_transition_that_it_takes() -> None:
    automaton = m.automaton(RESPONSE)
    for (source, guard, target), letter in itertools.product(automaton.transitions(), LETTERS):
        admits = m.automaton(m.parse(guard, lang="ltlf", dialect="spot")).accepts([letter])
        assert admits == (automaton.step(source, letter) == target)
    assert {automaton.initial} | {it.target for it in automaton.transitions()} == set(automaton.states)
    with pytest.raises(IndexError):
        automaton.transitions(99)


def test_booleans_come_first_and_restrictions_give_dont_care() -> None:
    automaton = m.automaton(A.contains(x) & flag)
    assert automaton.variables == {"x": "var1", "A": "var2", "flag": "var0"} and automaton.initial == 0
    assert automaton.run([{x, A}], booleans={flag}) in automaton.accepting
    assert automaton.mark(automaton.run([{"x", "A"}])) is False
    assert automaton.mark(automaton.run([{"A"}], booleans={"flag"})) is None


def test_formats() -> None:
    automaton = m.automaton(m.parse("a U b", lang="ltlf"))
    assert m.Automaton.from_mona(automaton.to_mona()).transitions() == automaton.transitions()
    assert automaton.to_dot().count("->") == automaton.to_dot(hide_sink=True).count("->") + 2
    assert 'AP: 2 "a" "b"' in automaton.to_hoa()
    graph = automaton.to_networkx()
    assert [(ends[0], graph.edges[ends]["guard"], ends[1]) for ends in graph.edges] == automaton.transitions()
    assert {state for state in graph if graph.nodes[state]["accepting"]} == automaton.accepting
    with pytest.raises(m.ParseError):
        m.Automaton.from_mona(automaton.to_mona()[:60])


def test_tree_automata_go_both_ways() -> None:
    formula = A.contains(x.left)
    text = m.tree_automaton(formula).to_mona()
    assert m.TreeAutomaton.from_mona(text).variables == {"x": "var1", "A": "var2"}
    assert m.equivalent(m.parse(text, "dfa"), formula)
    with pytest.raises(m.UnsupportedError, match="tree_automaton"):
        m.automaton(formula)


@pytest.mark.parametrize("has_graphviz", [True, False])
def test_an_automaton_is_a_picture(has_graphviz: bool, monkeypatch: pytest.MonkeyPatch) -> None:
    if not has_graphviz:
        monkeypatch.setenv("PATH", "")
    elif not shutil.which("dot"):
        pytest.skip("needs Graphviz")
    automaton = m.automaton(m.parse('"<a>" U b', lang="ltlf"))
    assert {it.guard for it in automaton.transitions()} <= set(texts(automaton._repr_svg_() or ""))
    assert texts(automaton.to_svg(hide_sink=True)).count("true") == 1


def test_an_example_is_a_picture() -> None:
    result = m.solve((A == {0, 2}) & (x == 1) & flag)
    assert result.satisfying_example is not None
    assert texts(result.satisfying_example.to_svg()) == ["step", "0", "1", "2", "A", "x", "flag = True"]
    assert result._repr_html_().count("<svg") == 2
    tree = m.solve(A.contains(x) & (x == m.root().left)).satisfying_example
    assert tree is not None and "x, A" in texts(tree.to_svg())
    assert "&lt;b&gt;" in m.solve(m.parse('verify "<b>" true;'))._repr_html_()

"""Prints the automata that ltlf2dfa makes of some formulas, through the first `mona` on the PATH."""

from ltlf2dfa.parser.ltlf import LTLfParser
from ltlf2dfa.parser.ppltl import PPLTLParser

FUTURE = [
    "true",
    "false",
    "a",
    "X a",
    "WX a",
    "G (a -> WX b)",
    "a U (b R !c)",
    "G F a <-> F (a & last)",
    "X WX X a | G b",
]
PAST = ["Y a", "WY a", "a S b", "H (a -> Y b)", "O a & H !b", "O (a & Y (b S c))"]

for parser, formulas in [(LTLfParser(), FUTURE), (PPLTLParser(), PAST)]:
    for formula in formulas:
        automaton: str = parser(formula).to_dfa()
        assert "init ->" in automaton, automaton
        print(formula, automaton, sep="\n")

//! The flags that settle what an input's text leaves open.

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};

use crate::front::input::{Choices, Language};
use crate::front::ltlf::{self, Next};

/// How to read the input.
#[derive(Debug, Args)]
pub struct Reading {
    /// Read m2l-str with a last position, so that strings are not empty
    #[arg(short = 'm')]
    last_position: bool,
    /// The input's language [default: by its extension, else mona]
    #[arg(long, value_name = "LANGUAGE")]
    lang: Option<Lang>,
    /// The tool that an LTLf formula was written for: it settles binding, constants, names like FP1, and the bare X
    #[arg(long, value_name = "TOOL", ignore_case = true)]
    dialect: Option<ltlf::Dialect>,
    /// What LTLf's bare X says at the end of a trace [default: by --dialect, else by the file's use of X[!] or WX, else strong]
    #[arg(long, value_name = "KIND")]
    next: Option<NextKind>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Lang {
    Mona,
    Ltlf,
    Ppltl,
    #[value(alias = "smtlib")]
    Smt2,
    #[value(alias = "gta")]
    Dfa,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum NextKind {
    Strong,
    Weak,
}

impl ValueEnum for ltlf::Dialect {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.name().into())
    }
}

impl Reading {
    pub fn choices(&self) -> Choices {
        let language = self.lang.map(|lang| match lang {
            Lang::Mona => Language::Mona,
            Lang::Ltlf => Language::Ltlf,
            Lang::Ppltl => Language::Ppltl,
            Lang::Smt2 => Language::Smtlib,
            Lang::Dfa => Language::Automaton,
        });
        let next = self.next.map(|next| match next {
            NextKind::Strong => Next::Strong,
            NextKind::Weak => Next::Weak,
        });
        Choices { language, dialect: self.dialect, next, last_position: self.last_position }
    }
}

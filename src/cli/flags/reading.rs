//! The flags that settle what an input's text leaves open.

use clap::{Args, ValueEnum};

use crate::front::input::{Dialect, Language};
use crate::front::ltlf::Next;

/// How to read the input.
#[derive(Debug, Args)]
pub struct Reading {
    /// Read m2l-str with a last position, so that strings are not empty
    #[arg(short = 'm')]
    last_position: bool,
    /// The input's language [default: by its extension, else mona]
    #[arg(long, value_name = "LANGUAGE")]
    lang: Option<Lang>,
    /// What LTLf's bare X says at the end of a trace [default: by the file's use of X[!] or WX, else strong]
    #[arg(long, value_name = "KIND")]
    next: Option<NextKind>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Lang {
    Mona,
    Ltlf,
    #[value(alias = "smtlib")]
    Smt2,
    Dfa,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum NextKind {
    Strong,
    Weak,
}

impl Reading {
    pub fn dialect(&self) -> Dialect {
        let language = self.lang.map(|lang| match lang {
            Lang::Mona => Language::Mona,
            Lang::Ltlf => Language::Ltlf,
            Lang::Smt2 => Language::Smtlib,
            Lang::Dfa => Language::Automaton,
        });
        let next = self.next.map(|next| match next {
            NextKind::Strong => Next::Strong,
            NextKind::Weak => Next::Weak,
        });
        Dialect { language, next, last_position: self.last_position }
    }
}

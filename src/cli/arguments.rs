//! The flags. MONA's spellings that clap has no form for, such as `-xw`, are rewritten first.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};

use super::limit_flags::LimitFlags;
use crate::base::error::{Error, ErrorKind};
use crate::front::input::{Dialect, Language};
use crate::front::ltlf::Next;
use crate::solve;

const MORE_FLAGS: &str = "\
MONA's longer flags:
  -xw  Print the automaton in MONA's external format (implies -n -q)
  -gw  Print the automaton in Graphviz format (implies -n -q)
  -gd  Print the formula DAG in Graphviz format (implies -n -q)
  -gs -gc -h -oN -e -c -r -p -demo are accepted and change no answer

Every verdict exits with 0, and every error with 255 (with --json, 1).";

/// Decides WS1S and M2L-Str programs in MONA's language, and prints what MONA prints.
#[derive(Debug, Parser)]
#[command(name = "monaco", version, after_help = MORE_FLAGS, disable_help_flag = true, disable_version_flag = true)]
#[command(args_override_self = true, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub decide: Decide,
    /// Print help
    #[arg(long, global = true, action = clap::ArgAction::Help)]
    help: Option<bool>,
    /// Print the version
    #[arg(long, action = clap::ArgAction::Version)]
    version: Option<bool>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Decide whether two inputs mean the same (exit 0) or not (exit 1)
    Equiv(super::equiv::Equiv),
    /// Compare two regular expressions, or match a word (exit 0 for yes, 1 for no)
    Regex(super::regex::Regex),
    /// Compare monaco with MONA, on your files or on random programs
    Difftest(super::difftest::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct Decide {
    /// The program, or - for standard input. With --json, any number of them
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Print only the answer
    #[arg(short)]
    pub quiet: bool,
    /// Print the whole automaton
    #[arg(short)]
    pub whole: bool,
    /// Print no verdict and no examples
    #[arg(short)]
    pub no_analysis: bool,
    /// Make the don't-care states of automata reject
    #[arg(short)]
    pub unrestrict: bool,
    /// Print examples as trees
    #[arg(short = 'f')]
    pub tree_style: bool,
    /// Print times
    #[arg(short)]
    pub times: bool,
    /// Print statistics
    #[arg(short)]
    pub statistics: bool,
    /// Print intermediate automata (implies -s)
    #[arg(short)]
    pub intermediate: bool,
    /// Print the variables and the formula DAG
    #[arg(short)]
    pub dump: bool,
    /// Print one JSON object for each file; with -w it holds the automaton
    #[arg(long, conflicts_with_all = ["dot", "external", "graphviz", "graphviz_dag", "dump", "intermediate"])]
    pub json: bool,
    /// Draw the automaton for Graphviz, with formulas on its edges (implies -n -q)
    #[arg(long, conflicts_with_all = ["external", "graphviz"])]
    pub dot: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub engine: Engine,
    #[command(flatten)]
    pub limit_flags: LimitFlags,

    #[arg(long = "xw", hide = true)]
    pub external: bool,
    #[arg(long = "gw", hide = true)]
    pub graphviz: bool,
    #[arg(long = "gd", hide = true)]
    pub graphviz_dag: bool,
    #[arg(long = "gs", alias = "gc", hide = true, overrides_with = "no_analysis")]
    pub example_tree: bool,
    #[arg(short = 'h', hide = true)]
    pub inherited_acceptance: bool,
    #[arg(short = 'o', hide = true)]
    optimisation: Option<String>,
    #[arg(short = 'e', short_aliases = ['c', 'r', 'p'], long = "demo", hide = true)]
    ignored: bool,
}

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

/// How to solve. No choice here changes a verdict or an example's values.
#[derive(Debug, Args)]
pub struct Engine {
    /// How much of the formula to turn into tables
    #[arg(long, value_enum, default_value_t)]
    pub strategy: Strategy,
    /// The most threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Strategy {
    /// Tabulate what closes cheaply, and search meanwhile
    #[default]
    Auto,
    /// Derivatives only
    Lazy,
    /// Tabulate and minimise every subformula
    Eager,
    /// Translate into regular expressions: slow, and independent of the engine
    Regex,
}

impl Engine {
    pub fn options(&self) -> Result<solve::Options, Error> {
        let strategy = match self.strategy {
            Strategy::Auto => solve::Strategy::Auto,
            Strategy::Lazy => solve::Strategy::Lazy,
            Strategy::Eager => solve::Strategy::Eager,
            Strategy::Regex => {
                let message =
                    "--strategy regex only gives the verdict and examples of one MONA program or LTLf formula";
                return Err(Error::new(ErrorKind::Unsupported, message, None));
            }
        };
        Ok(solve::Options { strategy, threads: self.threads.unwrap_or(0), ..solve::Options::default() })
    }
}

impl Arguments {
    pub fn read(words: impl IntoIterator<Item = OsString>) -> Result<Arguments, clap::Error> {
        let mut words = words.into_iter();
        let program = words.next().unwrap_or_default();
        let as_mona = Path::new(&program).file_stem().is_some_and(|name| name == "mona");
        let mut words = words.peekable();
        let first = words.peek().and_then(|word| word.to_str());
        if !as_mona && first.is_some_and(Command::has_subcommand) {
            return Arguments::try_parse_from([program].into_iter().chain(words));
        }

        let mut rewritten = vec![program];
        let mut only_files = false;
        while let Some(word) = words.next() {
            let text = word.to_str().unwrap_or_default();
            only_files |= text == "--";
            match expansion(text).filter(|_| !only_files) {
                Some(flags) => rewritten.extend(flags.iter().map(OsString::from)),
                // Under MONA's name the last word is the file, even one that is named like a subcommand.
                None if as_mona && !only_files && words.peek().is_none() && !text.starts_with('-') => {
                    rewritten.extend(["--".into(), word]);
                }
                None => rewritten.push(word),
            }
        }
        let mut arguments = Arguments::try_parse_from(rewritten)?;
        let flags = &mut arguments.decide;
        if flags.files.len() > 1 && !flags.json {
            let message = "only --json takes more than one file";
            return Err(Arguments::command().error(clap::error::ErrorKind::TooManyValues, message));
        }
        flags.quiet |= flags.dot || flags.json;
        flags.no_analysis |= flags.dot;
        flags.statistics |= flags.intermediate;
        Ok(arguments)
    }
}

/// MONA reads only the first two letters of these flags: `-xwu` is `-xw`, without `-u`.
fn expansion(flag: &str) -> Option<&'static [&'static str]> {
    match flag.get(..3)? {
        "-xw" => Some(&["--xw", "-n", "-q"]),
        "-gw" => Some(&["--gw", "-n", "-q"]),
        "-gd" => Some(&["--gd", "-n", "-q"]),
        "-gs" | "-gc" => Some(&["--gs", "-q"]),
        _ if flag == "-demo" => Some(&["--demo"]),
        _ => None,
    }
}

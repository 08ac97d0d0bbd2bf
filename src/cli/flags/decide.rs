//! The flags of `monaco FILE`: MONA's, and a few more.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueHint};

use super::engine::Engine;
use super::limits::LimitFlags;
use super::reading::Reading;

/// The flags that print a format of MONA's, which no other can be mixed with.
const MONA_FORMATS: [&str; 5] = ["external", "graphviz", "graphviz_dag", "dump", "intermediate"];

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("batch").multiple(true))]
pub struct Decide {
    /// The program, or - for standard input. With --json or --lines, any number of them
    #[arg(required_unless_present = "formulas", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Take the input from here in place of a file [default language: by the text; LTLf unless it has a ;]
    #[arg(long = "formula", value_name = "TEXT", allow_hyphen_values = true)]
    pub formulas: Vec<String>,
    /// Take each line as an input, and print one answer a line; works with --json, --dot, --hoa and --trace
    #[arg(long, group = "batch", conflicts_with_all = ["models", "times", "statistics", "tree_style"], conflicts_with_all = MONA_FORMATS)]
    pub lines: bool,
    /// Say whether a trace such as '{a} {} {a,b}', or the one in @FILE, satisfies an LTLf formula (exit 0) or not (exit 1)
    #[arg(long, conflicts_with_all = ["models", "whole", "dot", "hoa"], conflicts_with_all = MONA_FORMATS)]
    pub trace: Option<String>,
    /// Print only the answer
    #[arg(short, long)]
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
    /// Print examples as labelled trees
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
    #[arg(long, group = "batch", conflicts_with = "dot", conflicts_with_all = MONA_FORMATS)]
    pub json: bool,
    /// With --json -w, leave out the `letters` of each transition, which can be exponentially longer than its `guard`
    #[arg(long, requires = "json")]
    pub no_letters: bool,
    /// With --json or --lines, solve this many inputs side by side; 0 is one for each core
    #[arg(long, value_name = "N", requires = "batch", value_parser = clap::value_parser!(u16).range(..=1024))]
    pub jobs: Option<u16>,
    /// Draw the automaton for Graphviz, with formulas on its edges; in tree mode, the examples (implies -n -q)
    #[arg(long, conflicts_with_all = ["external", "graphviz"])]
    pub dot: bool,
    /// With --dot, leave out the rejecting sink and the edges to it
    #[arg(long, requires = "dot")]
    pub hide_sink: bool,
    /// Print the automaton in the HOA format, as Spot's ltlf2dfa does (implies -n -q)
    #[arg(long, conflicts_with_all = ["json", "dot", "models"], conflicts_with_all = MONA_FORMATS)]
    pub hoa: bool,
    /// Print only the first N satisfying assignments, one a line, shortest first
    #[arg(long, value_name = "N", conflicts_with_all = ["json", "dot", "whole", "no_analysis", "dump"])]
    pub models: Option<u64>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub engine: Engine,
    #[command(flatten)]
    pub limits: LimitFlags,

    /// The command line as clap read it, without the program's name.
    #[arg(skip)]
    pub words: Vec<OsString>,
    /// The program was called by MONA's name.
    #[arg(skip)]
    pub as_mona: bool,
    #[arg(long, hide = true)]
    pub worker: Option<usize>,
    #[arg(long = "xw", hide = true)]
    pub external: bool,
    #[arg(long = "gw", hide = true)]
    pub graphviz: bool,
    #[arg(long = "gd", hide = true)]
    pub graphviz_dag: bool,
    #[arg(long = "gs", hide = true, overrides_with = "no_analysis")]
    pub satisfying_graph: bool,
    #[arg(long = "gc", hide = true, overrides_with = "no_analysis")]
    pub counter_graph: bool,
    #[arg(short = 'h', hide = true)]
    pub inherited_acceptance: bool,
    #[arg(short = 'o', hide = true)]
    optimisation: Option<String>,
    #[arg(short = 'e', short_aliases = ['c', 'r', 'p'], long = "demo", hide = true)]
    ignored: bool,
}

//! The whole command line, as clap reads it. MONA's spellings that clap has no form for, such as `-xw`, are
//! rewritten first.

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser, Subcommand};

use super::flags::Decide;
use super::{difftest, equiv, regex};

const MORE_FLAGS: &str = "\
MONA's longer flags:
  -xw  Print the automaton in MONA's external format (implies -n -q)
  -gw  Print the automaton in Graphviz format (implies -n -q)
  -gd  Print the formula DAG in Graphviz format (implies -n -q)
  -gs  In tree mode, print the satisfying example in Graphviz format (implies -q)
  -gc  In tree mode, print the counter-example in Graphviz format (implies -q)
  -h   In tree mode, add to automata the marks that each state can lead to
  -oN -e -c -r -p -demo are accepted and change no answer

Every verdict exits with 0, and every error with 255 (with --json, 1).";

/// Decides WS1S, M2L-Str, WS2S and M2L-Tree programs in MONA's language, and prints what MONA prints.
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
    Equiv(equiv::Equiv),
    /// Compare two regular expressions, or match a word (exit 0 for yes, 1 for no)
    Regex(regex::Regex),
    /// Compare monaco with MONA, on your files, on random programs, or for slowdowns
    Difftest(difftest::Difftest),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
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
        "-gs" => Some(&["--gs", "-q"]),
        "-gc" => Some(&["--gc", "-q"]),
        _ if flag == "-demo" => Some(&["--demo"]),
        _ => None,
    }
}

//! The whole command line, as clap reads it. MONA's spellings that clap has no form for, such as `-xw`, are
//! rewritten first.

use std::cell::LazyCell;
use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser, Subcommand};

use super::flags::Decide;
use super::{check, difftest, equiv, regex};
use crate::base::error::closest;

const MORE_FLAGS: &str = "\
MONA's longer flags:
  -xw  Print the automaton in MONA's external format (implies -n -q)
  -gw  Print the automaton in Graphviz format (implies -n -q)
  -gd  Print the formula DAG in Graphviz format (implies -n -q)
  -gs  In tree mode, print the satisfying example in Graphviz format (implies -q)
  -gc  In tree mode, print the counter-example in Graphviz format (implies -q)
  -h   In tree mode, add to automata the marks that each state can lead to
  -oN -e -c -r -p -demo are accepted and change no answer

Every verdict exits with 0, and every error with 255 (with --json or --lines, 1).";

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
    #[arg(short = 'V', long, action = clap::ArgAction::Version)]
    version: Option<bool>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Say whether each claim holds (exit 0) or not (exit 1), with a counter-example and the reason
    Check(check::Check),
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
        let mut words: Vec<_> = words.collect();
        if let Some(place) = subcommand_place(&words).filter(|_| !as_mona) {
            words[..=place].rotate_right(1);
            // After a subcommand `-h` has no meaning of MONA's, but it may be a pattern.
            if words.len() == 2 && words[1] == "-h" {
                words[1] = "--help".into();
            }
            return Arguments::try_parse_from([program].into_iter().chain(words));
        }
        // MONA's `-h` needs a file.
        if words.iter().any(|word| word == "-h") && first_operand(&words).is_none() {
            words = vec!["--help".into()];
        }

        let mut rewritten = vec![program];
        let (mut words, mut only_files) = (words.into_iter().peekable(), false);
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
        let mut arguments = Arguments::try_parse_from(&rewritten)?;
        let flags = &mut arguments.decide;
        if flags.files.len() + flags.formulas.len() > 1 && !flags.json && !flags.lines {
            let message = match flags.files.first().and_then(|path| intended_subcommand(path)).filter(|_| !as_mona) {
                Some(name) => {
                    format!("there is no command or file '{}': did you mean '{name}'?", flags.files[0].display())
                }
                None => "only --json takes more than one file, or --lines".to_owned(),
            };
            return Err(Arguments::command().error(clap::error::ErrorKind::TooManyValues, message));
        }
        if flags.lines && flags.whole && !flags.json {
            let message = "with --lines, an automaton is printed by --hoa, --dot or --json -w";
            return Err(Arguments::command().error(clap::error::ErrorKind::ArgumentConflict, message));
        }
        (flags.words, flags.as_mona) = (rewritten.split_off(1), as_mona);
        flags.quiet |= flags.dot || flags.hoa || flags.json || flags.lines;
        flags.no_analysis = flags.dot || flags.hoa || flags.no_analysis && !flags.lines;
        flags.statistics |= flags.intermediate;
        Ok(arguments)
    }
}

/// The place of the first word that is neither a flag nor a flag's value.
fn first_operand(words: &[OsString]) -> Option<usize> {
    let command = LazyCell::new(Arguments::command);
    let takes_value = |flag: &str| {
        let mut flags =
            command.get_arguments().chain(command.get_subcommands().flat_map(|inner| inner.get_arguments()));
        flags.any(|known| known.get_long() == Some(flag) && known.get_action().takes_values())
    };
    let mut place = 0;
    loop {
        match words.get(place)?.to_str().unwrap_or_default() {
            word if word == "--" || word == "-" || !word.starts_with('-') => return Some(place),
            word => place += 1 + usize::from(word.strip_prefix("--").is_some_and(takes_value)),
        }
    }
}

/// Where the subcommand is, if there is one. After flags, its name could also be that of a file.
fn subcommand_place(words: &[OsString]) -> Option<usize> {
    let names_one = |word: &OsString| word.to_str().is_some_and(Command::has_subcommand);
    if !words.iter().any(names_one) {
        return None;
    }
    let place = first_operand(words).filter(|&place| names_one(&words[place]))?;
    (place == 0 || !Path::new(&words[place]).is_file()).then_some(place)
}

/// The subcommand that a file which does not exist most likely misspells.
pub fn intended_subcommand(path: &Path) -> Option<String> {
    let (command, word) = (Arguments::command(), path.to_str().filter(|_| !path.exists())?);
    closest(word, command.get_subcommands().map(clap::Command::get_name)).map(str::to_owned)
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

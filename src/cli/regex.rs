//! `monaco regex`: equivalence, inclusion and membership for regular expressions.

use std::io::Write;

use clap::Args;

use super::backstop;
use super::limits::Limits;
use super::session::Session;
use crate::error::{ErrorKind, Failure, Fault};
use crate::regex::{self, Difference, Error, Method};
use crate::span::Span;

#[derive(Debug, Args)]
pub struct Regex {
    /// An expression: the usual syntax, with & for intersection and ~ for complement
    #[arg(value_name = "R", allow_hyphen_values = true)]
    left: String,
    /// Another, to compare it with
    #[arg(value_name = "S", allow_hyphen_values = true, required_unless_present = "word")]
    right: Option<String>,
    /// Only decide whether S matches all that R matches
    #[arg(long)]
    implies: bool,
    /// Decide whether R matches this whole word
    #[arg(long = "match", value_name = "WORD", allow_hyphen_values = true, conflicts_with_all = ["right", "implies"])]
    word: Option<String>,
    /// The construction [default: the best for the expressions]
    #[arg(long)]
    method: Option<Method>,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(flags: &Regex, session: &mut Session) -> Result<u8, Failure> {
    let watch = session.start(&flags.limits);
    let patterns = [&flags.left[..], flags.right.as_deref().unwrap_or_default()];
    let files = [0, 1].map(|side| session.sources.add(["R", "S"][side], patterns[side].to_owned(), None));
    let failure = |error| match error {
        Error::Syntax(side, fault) => {
            let span = Span { file: files[side], start: fault.place.start as u32, end: fault.place.end as u32 };
            Failure::from(Fault::new(ErrorKind::Meaning, fault.message, span))
        }
        Error::Method(message) => Fault::new(ErrorKind::Unsupported, message, None).into(),
        Error::Stopped(stop) => stop.into(),
    };
    if let Some(word) = &flags.word {
        let matches = regex::matches(&flags.left, word, flags.method, &watch).map_err(failure)?;
        backstop::answered();
        writeln!(session.out, "{}", if matches { "Match" } else { "No match" })?;
        return Ok(u8::from(!matches));
    }
    let difference = regex::distinguish(patterns, flags.implies, flags.method, &watch).map_err(failure)?;
    backstop::answered();
    let verdicts = if flags.implies { ["R implies S", "R does not imply S"] } else { ["Equivalent", "Not equivalent"] };
    writeln!(session.out, "{}", verdicts[usize::from(difference.is_some())])?;
    let Some(Difference { word, left_matches }) = difference else { return Ok(0) };
    let length = word.chars().count();
    writeln!(
        session.out,
        "\nA distinguishing word of least length ({length}) is: {}\n",
        serde_json::Value::from(word)
    )?;
    let says = |matches| if matches { "match" } else { "no match" };
    writeln!(session.out, "R: {}\nS: {}", says(left_matches), says(!left_matches))?;
    Ok(1)
}

//! `monaco regex`: equivalence, inclusion and membership for regular expressions.

use std::io::Write;

use clap::Args;

use super::backstop;
use super::limit_flags::LimitFlags;
use super::session::Session;
use crate::base::error::{Error, ErrorKind};
use crate::base::span::Span;
use crate::regex::{self, Difference, Method, Refusal};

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
    limit_flags: LimitFlags,
}

pub fn run(flags: &Regex, session: &mut Session) -> Result<u8, Error> {
    let limits = session.start(&flags.limit_flags);
    let patterns = [&flags.left[..], flags.right.as_deref().unwrap_or_default()];
    let files = [0, 1].map(|side| session.sources.add(["R", "S"][side], patterns[side].to_owned(), None));
    let failure = |error| match error {
        Refusal::Syntax(side, error) => {
            let span = Span { file: files[side], start: error.place.start as u32, end: error.place.end as u32 };
            Error::from(Error::new(ErrorKind::Meaning, error.message, span))
        }
        Refusal::Method(message) => Error::new(ErrorKind::Unsupported, message, None).into(),
        Refusal::Limit(stop) => stop.into(),
    };
    if let Some(word) = &flags.word {
        let matches = regex::matches(&flags.left, word, flags.method, &limits).map_err(failure)?;
        backstop::answered();
        writeln!(session.out, "{}", if matches { "Match" } else { "No match" })?;
        return Ok(u8::from(!matches));
    }
    let difference = regex::distinguish(patterns, flags.implies, flags.method, &limits).map_err(failure)?;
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

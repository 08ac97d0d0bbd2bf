//! `monaco regex`: equivalence, inclusion and membership for regular expressions.

use std::io::Write;
use std::sync::Arc;

use clap::{Args, ValueEnum};
use serde_json::json;

use super::flags::LimitFlags;
use super::session::Session;
use super::{backstop, question};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::regex::{self, Difference};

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
    /// Print the answer as a JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Method {
    /// Derivatives; the only method for `&` and `~`
    Brzozowski,
    /// Sets of Antimirov's partial derivatives
    Partial,
    /// Marks after the characters just read
    MarkAfter,
    /// Marks before the characters to be read next
    MarkBefore,
}

impl From<Method> for regex::Method {
    fn from(method: Method) -> regex::Method {
        match method {
            Method::Brzozowski => regex::Method::Brzozowski,
            Method::Partial => regex::Method::Partial,
            Method::MarkAfter => regex::Method::MarkAfter,
            Method::MarkBefore => regex::Method::MarkBefore,
        }
    }
}

pub fn run(flags: &Regex, session: &mut Session) -> Result<u8, Error> {
    question::ask(session, &flags.limits, flags.json, |session, limits| answer(flags, session, limits))
}

fn answer(flags: &Regex, session: &mut Session, limits: &Arc<Limits>) -> Result<bool, Error> {
    let patterns = [&flags.left[..], flags.right.as_deref().unwrap_or_default()];
    // An error's span has the pattern's index as its file.
    session.sources.add("R", patterns[0].to_owned(), None);
    session.sources.add("S", patterns[1].to_owned(), None);
    let method = flags.method.map(regex::Method::from);
    if let Some(word) = &flags.word {
        let matches = regex::matches(&flags.left, word, method, limits)?;
        backstop::answered();
        let words = if matches { "Match" } else { "No match" };
        writeln!(
            session.out,
            "{}",
            if flags.json { json!({ "match": matches }).to_string() } else { words.to_owned() }
        )?;
        return Ok(matches);
    }
    let difference = regex::distinguish(patterns, flags.implies, method, limits)?;
    backstop::answered();
    if flags.json {
        let mut object = question::comparison(flags.implies, difference.is_none());
        object["word"] = json!(difference.as_ref().map(|difference| &difference.word));
        object["matches"] =
            json!(difference.as_ref().map(|difference| [difference.left_matches, !difference.left_matches]));
        writeln!(session.out, "{object}")?;
        return Ok(difference.is_none());
    }
    let verdicts = if flags.implies { ["R implies S", "R does not imply S"] } else { ["Equivalent", "Not equivalent"] };
    writeln!(session.out, "{}", verdicts[usize::from(difference.is_some())])?;
    let Some(Difference { word, left_matches }) = difference else { return Ok(true) };
    let length = word.chars().count();
    writeln!(session.out, "\nA distinguishing word of least length ({length}) is: {}\n", json!(word))?;
    let says = |matches| if matches { "match" } else { "no match" };
    writeln!(session.out, "R: {}\nS: {}", says(left_matches), says(!left_matches))?;
    Ok(false)
}

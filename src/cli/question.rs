//! What `equiv` and `regex` share: a question of yes or no, answered in words or in JSON.

use std::io::Write;
use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::abort::ABORTED;
use super::backstop::{self, LastWords};
use super::flags::LimitFlags;
use super::session::Session;
use crate::base::error::{Cause, Error};
use crate::base::limits::Limits;
use crate::report::json;

/// Runs `answer`, which prints its result and says whether that is a yes. With `in_json`, an error is an object too.
pub fn ask(
    session: &mut Session,
    limit_flags: &LimitFlags,
    in_json: bool,
    answer: impl FnOnce(&mut Session, &Arc<Limits>) -> Result<bool, Error>,
) -> Result<u8, Error> {
    let line = |error: &Error| format!("{}\n", json!({ "error": json::error(error) })).into_bytes();
    let last_words = move |error: &Error| LastWords { output: line(error), errors: Vec::new(), status: ABORTED };
    let limits = if in_json { session.start_with(limit_flags, last_words) } else { session.start(limit_flags) };
    match answer(session, &limits) {
        Err(error) if in_json && !matches!(error.cause(), Cause::Output(_)) => {
            backstop::answered();
            let line = line(&session.explain(error));
            session.out.write_all(&line)?;
            Ok(ABORTED)
        }
        outcome => outcome.map(|is_yes| u8::from(!is_yes)),
    }
}

/// The start of the object for a comparison, whose one field is named for the question.
pub fn comparison(implies: bool, is_yes: bool) -> Json {
    if implies { json!({ "implies": is_yes }) } else { json!({ "equivalent": is_yes }) }
}

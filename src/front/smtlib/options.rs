//! What `set-option` and `get-option` know.

use std::time::Duration;

use super::sexpr::{Id, Reader};
use crate::base::error::Error;

/// The values that an option may be given.
#[derive(Clone, Copy)]
enum Values {
    Truth,
    Number,
    /// Any other than its default asks for something that monaco lacks.
    Default,
}

/// Each option, with its default. Models, assignments and assertions can be had whatever their options say, and nothing
/// is random.
const OPTIONS: [(&str, &str, Values); 16] = [
    (":print-success", "false", Values::Truth),
    (":global-declarations", "false", Values::Truth),
    (":timeout", "0", Values::Number),
    (":produce-models", "true", Values::Truth),
    (":produce-assignments", "true", Values::Truth),
    (":produce-assertions", "true", Values::Truth),
    (":interactive-mode", "true", Values::Truth),
    (":incremental", "true", Values::Truth),
    (":random-seed", "0", Values::Number),
    (":verbosity", "0", Values::Number),
    (":produce-proofs", "false", Values::Default),
    (":produce-unsat-cores", "false", Values::Default),
    (":produce-unsat-assumptions", "false", Values::Default),
    (":reproducible-resource-limit", "0", Values::Default),
    (":regular-output-channel", "\"stdout\"", Values::Default),
    (":diagnostic-output-channel", "\"stderr\"", Values::Default),
];

/// The value of each of [`OPTIONS`], as it was written.
pub struct Options([String; OPTIONS.len()]);

impl Default for Options {
    fn default() -> Options {
        Options(OPTIONS.map(|option| option.1.to_owned()))
    }
}

impl Options {
    pub fn get(&self, name: &str) -> Option<&str> {
        OPTIONS.iter().position(|option| option.0 == name).map(|place| &*self.0[place])
    }

    /// Says whether the option is supported with this value.
    pub fn set(&mut self, reader: &Reader, name: &str, value: Id) -> Result<bool, Error> {
        let Some(place) = OPTIONS.iter().position(|option| option.0 == name) else { return Ok(false) };
        let ((_, default, values), text) = (OPTIONS[place], reader.source(value));
        match values {
            Values::Truth if !matches!(text, "true" | "false") => {
                return Err(reader.expected("`true` or `false`", value));
            }
            Values::Number if !text.bytes().all(|byte| byte.is_ascii_digit()) => {
                return Err(reader.expected("a number", value));
            }
            // Clients such as pySMT send this, and insist on `success`. They get each error on standard output anyway.
            Values::Default if (name, text) == (":diagnostic-output-channel", "\"stdout\"") => {}
            Values::Default if text != default => return Ok(false),
            _ => {}
        }
        self.0[place] = text.to_owned();
        Ok(true)
    }

    pub fn prints_success(&self) -> bool {
        self.get(":print-success") == Some("true")
    }

    /// Whether declarations and definitions outlast `pop`.
    pub fn has_global_declarations(&self) -> bool {
        self.get(":global-declarations") == Some("true")
    }

    /// The time for each `check-sat`.
    pub fn timeout(&self) -> Option<Duration> {
        self.get(":timeout")?.parse().ok().filter(|&milliseconds| milliseconds > 0).map(Duration::from_millis)
    }

    /// The defaults, but a client that waits for `success` goes on getting it.
    pub fn after_reset(&self) -> Options {
        let mut options = Options::default();
        options.0[0].clone_from(&self.0[0]);
        options
    }
}

//! `monaco problem.smt2`: runs a script as an SMT solver does. From standard input, each command is answered as soon as
//! it has arrived, so that a client can hold a dialogue.

use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::abort::{ABORTED, diagnostic};
use super::backstop;
use super::session::Session;
use crate::base::diagnostic::printable;
use crate::base::error::{Cause, Error, ErrorKind};
use crate::base::limits::Limits;
use crate::base::source::Sources;
use crate::base::{decode::decode, load::MAX_FILE_BYTES};
use crate::front::smtlib::{Reader, asks_for_verdict};
use crate::solve::Options;
use crate::solve::arithmetic::Responder;

/// So many errors are shown in full on standard error. A client that never reads that pipe must not fill it.
const MOST_DIAGNOSTICS: usize = 20;

pub struct Dialogue {
    path: PathBuf,
    limits: Arc<Limits>,
    reader: Reader,
    responder: Responder,
    /// An offset with its line, from which the next error's line is counted.
    counted: (usize, usize),
    errors: usize,
}

impl Dialogue {
    pub fn new(path: &Path, options: Options, limits: &Arc<Limits>) -> Dialogue {
        let (reader, responder) = (Reader::new(0), Responder::new(options, limits));
        Dialogue { path: path.to_owned(), limits: limits.clone(), reader, responder, counted: (0, 1), errors: 0 }
    }

    pub fn run_text(mut self, text: &str, session: &mut Session) -> Result<u8, Error> {
        self.feed(text, session)?;
        self.finish(session)
    }

    pub fn run_standard_input(mut self, session: &mut Session) -> Result<u8, Error> {
        let unreadable = |error| Error::new(ErrorKind::Io, format!("cannot read standard input: {error}"), None);
        // UTF-16 has zero bytes, and no lines until it is decoded.
        if backstop::off_the_clock(|| io::stdin().lock().fill_buf().map(|start| start.contains(&0)))
            .map_err(unreadable)?
        {
            let file = backstop::off_the_clock(|| session.open(Path::new("-")))?;
            return self.run_text(&session.sources.get(file).clone().text, session);
        }
        let mut input = io::stdin().lock().take(MAX_FILE_BYTES);
        while !self.responder.has_exited() {
            let mut line = Vec::new();
            if backstop::off_the_clock(|| input.read_until(b'\n', &mut line)).map_err(unreadable)? == 0 {
                break;
            }
            self.feed(&decode(line), session)?;
        }
        if input.limit() == 0 {
            return Err(unreadable(io::Error::other(format!("it is past the limit of {} MB", MAX_FILE_BYTES >> 20))));
        }
        self.finish(session)
    }

    fn feed(&mut self, text: &str, session: &mut Session) -> Result<(), Error> {
        self.reader.text.push_str(text);
        while !self.responder.has_exited()
            && let Some(command) = self.reader.command()
        {
            let is_check = command.as_ref().is_ok_and(|&command| asks_for_verdict(&self.reader, command));
            let owed = if is_check { "unknown\n" } else { "" };
            match backstop::owing(owed, || self.responder.run(&self.reader, command)) {
                Ok(None) => continue,
                // The time of the whole run may be up.
                Ok(Some(response)) if response == "unknown" => {
                    writeln!(session.out, "{response}")?;
                    session.out.flush()?;
                    self.limits.check()?;
                }
                Ok(Some(response)) => writeln!(session.out, "{response}")?,
                Err(error) if error.cause() == Cause::Input => self.complain(&error, session)?,
                Err(error) if error.kind() == ErrorKind::Memory => {
                    self.complain(&session.explain(error.unplaced()), session)?
                }
                Err(error) => return Err(error),
            }
            session.out.flush()?;
        }
        Ok(())
    }

    fn finish(mut self, session: &mut Session) -> Result<u8, Error> {
        if let Some(error) = self.reader.finish().err().filter(|_| !self.responder.has_exited()) {
            self.complain(&error, session)?;
        }
        let status = if self.errors == 0 { 0 } else { ABORTED };
        // The process ends here, and frees this faster than its destructors would.
        std::mem::forget(self);
        Ok(status)
    }

    fn complain(&mut self, error: &Error, session: &mut Session) -> io::Result<()> {
        self.errors += 1;
        let place = error.span().map(|span| {
            let before = &self.reader.text[..span.start as usize];
            let (from, line) = if self.counted.0 <= before.len() { self.counted } else { (0, 1) };
            self.counted = (before.len(), line + before[from..].matches('\n').count());
            let column = before[before.rfind('\n').map_or(0, |end| end + 1)..].chars().count() + 1;
            format!("line {} column {column}: ", self.counted.1)
        });
        let message = printable(error.message()).replace('"', "\"\"").replace('\n', " ");
        writeln!(session.out, "(error \"{}{message}\")", place.unwrap_or_default())?;
        session.out.flush()?;
        if self.errors <= MOST_DIAGNOSTICS {
            let mut sources = Sources::default();
            sources.add(&self.path, self.reader.text.clone(), None);
            let _ = io::stderr().write_all(&diagnostic(&error.clone().within(&sources)));
        }
        Ok(())
    }
}

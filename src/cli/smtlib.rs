//! `monaco problem.smt2`: runs a script as an SMT solver does. From standard input, each command is answered as soon as
//! it has arrived, so that a client can hold a dialogue.

use std::io::{self, BufRead, Read, Write};
use std::path::Path;
use std::sync::Arc;

use super::abort::ABORTED;
use super::backstop;
use super::session::Session;
use crate::base::diagnostic::printable;
use crate::base::error::{Cause, Error, ErrorKind};
use crate::base::limits::Limits;
use crate::base::{decode::decode, load::MAX_FILE_BYTES};
use crate::front::smtlib::Reader;
use crate::solve::Options;
use crate::solve::arithmetic::Responder;

pub struct Dialogue {
    reader: Reader,
    responder: Responder,
    /// An offset with its line, from which the next error's line is counted.
    counted: (usize, usize),
    status: u8,
}

impl Dialogue {
    pub fn new(options: Options, limits: &Arc<Limits>) -> Dialogue {
        Dialogue { reader: Reader::new(0), responder: Responder::new(options, limits), counted: (0, 1), status: 0 }
    }

    pub fn run_text(mut self, text: &str, session: &mut Session) -> Result<u8, Error> {
        self.feed(text, session)?;
        self.finish(session)
    }

    pub fn run_standard_input(mut self, session: &mut Session) -> Result<u8, Error> {
        let unreadable = |error| Error::new(ErrorKind::Io, format!("cannot read standard input: {error}"), None);
        // UTF-16 has zero bytes, and no lines until it is decoded.
        if io::stdin().lock().fill_buf().map_err(unreadable)?.contains(&0) {
            let file = session.open(Path::new("-"))?;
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
            match backstop::owing("", || self.responder.run(&self.reader, command)) {
                Ok(None) => continue,
                Ok(Some(response)) => writeln!(session.out, "{response}")?,
                Err(error) if error.cause() == Cause::Input => self.complain(&error, session)?,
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
        let status = self.status;
        // The process ends here, and frees this faster than its destructors would.
        std::mem::forget(self);
        Ok(status)
    }

    fn complain(&mut self, error: &Error, session: &mut Session) -> io::Result<()> {
        self.status = ABORTED;
        let place = error.span().map(|span| {
            let before = &self.reader.text[..span.start as usize];
            let (from, line) = if self.counted.0 <= before.len() { self.counted } else { (0, 1) };
            self.counted = (before.len(), line + before[from..].matches('\n').count());
            let column = before[before.rfind('\n').map_or(0, |end| end + 1)..].chars().count() + 1;
            format!("line {} column {column}: ", self.counted.1)
        });
        let message = printable(&error.message()).replace('"', "\"\"").replace('\n', " ");
        writeln!(session.out, "(error \"{}{message}\")", place.unwrap_or_default())
    }
}

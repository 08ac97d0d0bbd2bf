//! `monaco --trace TRACE FILE`: whether one trace satisfies an LTLf formula.

use std::io::{self, Write};
use std::path::Path;

use super::backstop;
use super::flags::Decide;
use super::session::{Session, is_standard_input};
use crate::base::diagnostic::printable;
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::Limits;
use crate::front::input::Input;
use crate::front::ltlf::Trace;

pub fn run(flags: &Decide, given: &str, session: &mut Session) -> Result<u8, Error> {
    let limits = session.start(&flags.limits);
    let input = flags.operands()[0].read(session, flags.reading.choices())?;
    let holds = satisfies(flags, given, &input, session, &limits)?;
    backstop::answered();
    writeln!(session.out, "{}", sentence(holds))?;
    Ok(u8::from(!holds))
}

pub fn sentence(holds: bool) -> &'static str {
    if holds { "Trace satisfies the formula" } else { "Trace violates the formula" }
}

/// Reads the value of `--trace`: the steps, or `@` and the name of their file.
pub fn read(flags: &Decide, given: &str, session: &mut Session) -> Result<Trace, Error> {
    let file = match given.strip_prefix('@').map(Path::new) {
        Some(path) if is_standard_input(path) && (flags.lines || flags.operands().len() > 1) => {
            let message = "a trace for several formulas cannot come from standard input";
            return Err(Error::new(ErrorKind::Unsupported, message, None));
        }
        Some(path) => session.open(path)?,
        None => session.sources.add("<trace>", given.to_owned(), None),
    };
    Trace::parse(&session.sources.get(file).text, file)
}

pub fn satisfies(
    flags: &Decide,
    given: &str,
    input: &Input,
    session: &mut Session,
    limits: &Limits,
) -> Result<bool, Error> {
    let formula = input.temporal.as_ref();
    let formula = formula.ok_or_else(|| Error::new(ErrorKind::Unsupported, "`--trace` needs an LTLf formula", None))?;
    let trace = read(flags, given, session)?;
    // One of many formulas may well be silent about some propositions.
    if let Some(name) = trace.stranger_to(formula).filter(|_| !flags.lines) {
        let note = format!("note: the trace has {}, which the formula does not\n", quoted(name));
        let _ = io::stderr().write_all(printable(&note).as_bytes());
    }
    Ok(trace.satisfies(formula, limits)?)
}

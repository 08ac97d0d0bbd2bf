//! `monaco --models N FILE`: the first satisfying assignments, one a line.

use std::io::Write;

use super::backstop;
use super::flags::Decide;
use super::session::Session;
use crate::base::diagnostic::printable;
use crate::base::error::Error;
use crate::front::input::{Input, Language};
use crate::report::example::step_text;
use crate::solve::assignment::Assignment;
use crate::solve::models::Models;
use crate::solve::value::Value;

pub fn run(flags: &Decide, session: &mut Session) -> Result<u8, Error> {
    let limits = session.start(&flags.limits);
    let input = flags.operands()[0].read(session, flags.reading.choices())?;
    let (mut models, options) = (Models::default(), flags.engine.options()?);
    for _ in 0..flags.models.unwrap_or_default() {
        let Some(model) = models.next(&input, &options, &limits)? else { break };
        writeln!(session.out, "{}", printable(&line(&model, &input)))?;
        // The next one may take long.
        session.out.flush()?;
    }
    backstop::answered();
    Ok(0)
}

/// A trace as its steps, and anything else as its values. Under an M2L header, `$` is one of them.
fn line(model: &Assignment, input: &Input) -> String {
    if input.language == Language::Ltlf {
        let holding = |step| {
            let holds = |value: &Value| matches!(value, Value::Set(steps) if steps.binary_search(&step).is_ok());
            step_text(model.values.iter().filter(|(_, value)| holds(value)).map(|(name, _)| &**name))
        };
        return (0..model.length()).map(holding).collect::<Vec<_>>().join(" ");
    }
    let values = model.values.iter().map(|(name, value)| format!("{name} = {value}"));
    let anchor =
        model.anchor_value(&input.program).map(|(id, value)| format!("{} = {value}", input.program.variable(id).name));
    let values: Vec<_> = values.chain(anchor).collect();
    if values.is_empty() { "(no variables)".to_owned() } else { values.join(", ") }
}

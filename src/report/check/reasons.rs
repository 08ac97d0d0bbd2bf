//! A diagnosis in words, with the source text and the line of each part that it names.

use std::io;

use super::page::{Ink, Page, cut};
use crate::base::source::{Location, Sources};
use crate::base::span::Span;
use crate::front::mona::check::program::Program;
use crate::solve::diagnosis::{Binding, Conjunct, Ground, Reason, Role};
use crate::solve::value::Value;

/// The most characters that are shown of a formula, and of a value.
const LONGEST_FORMULA: usize = 200;
const LONGEST_VALUE: usize = 60;
/// The most values that are shown for one reason, and the most conjuncts of a conflict.
const MOST_VALUES: usize = 8;
const MOST_CONJUNCTS: usize = 50;

/// A value with a space after each comma, so that it can be wrapped.
pub fn spaced(value: &Value, most: usize) -> String {
    cut(&value.to_string().replace(',', ", "), most)
}

/// The span's text on one line, without comments.
fn excerpt(span: Span, sources: &Sources) -> String {
    let (mut rest, mut text, mut is_quoted) = (sources.text(span), String::new(), false);
    while let Some(next) = rest.chars().next().filter(|_| text.len() <= 4 * LONGEST_FORMULA) {
        let comment = [("#", "\n"), ("/*", "*/")].into_iter().find(|(start, _)| !is_quoted && rest.starts_with(start));
        rest = match comment {
            Some((_, end)) => rest.split_once(end).map_or("", |(_, after)| after),
            None => &rest[next.len_utf8()..],
        };
        is_quoted ^= next == '"';
        if comment.is_none() && !next.is_whitespace() {
            text.push(next);
        } else if !text.ends_with(' ') {
            text.push(' ');
        }
    }
    cut(&text, LONGEST_FORMULA)
}

fn write_source(page: &mut Page, indent: usize, span: Span, lead: &str, sources: &Sources) -> io::Result<()> {
    let place = Location::of(span, sources);
    let place = format!("{}:{}: ", place.file.display(), place.line);
    page.paragraph(
        [indent, indent + 4],
        &[(Ink::FAINT, &place), (Ink::PLAIN, lead), (Ink::STRONG, &excerpt(span, sources))],
    )
}

pub fn write_conflict(page: &mut Page, conflict: &[Conjunct], program: &Program, sources: &Sources) -> io::Result<()> {
    for conjunct in conflict.iter().take(MOST_CONJUNCTS) {
        let lead = match conjunct.role {
            Role::Restriction(variable) => format!("{} where ", program.variable(variable).name),
            Role::Assertion => "assert ".to_owned(),
            Role::Claim => String::new(),
        };
        write_source(page, 2, conjunct.span, &lead, sources)?;
    }
    match conflict.len().saturating_sub(MOST_CONJUNCTS) {
        0 => Ok(()),
        more => page.paragraph([2, 2], &[(Ink::FAINT, &format!("… and {more} more"))]),
    }
}

fn values(bindings: &[Binding], is_call: bool) -> String {
    let one = |Binding { name, value, global }: &Binding| match global.as_ref().filter(|global| *global != name) {
        Some(global) if is_call && matches!(value, Value::Set(_) | Value::Nodes(_)) => format!("{name} = {global}"),
        Some(global) => format!("{name} = {global} = {}", spaced(value, LONGEST_VALUE)),
        None => format!("{name} = {}", spaced(value, LONGEST_VALUE)),
    };
    let more = (bindings.len() > MOST_VALUES).then(|| "…".to_owned());
    bindings.iter().take(MOST_VALUES).map(one).chain(more).collect::<Vec<_>>().join(", ")
}

/// A lone cause goes straight below its reason, and several are set in.
pub fn write_reasons(
    page: &mut Page,
    indent: usize,
    reasons: &[Reason],
    is_temporal: bool,
    sources: &Sources,
) -> io::Result<()> {
    for (index, reason) in reasons.iter().enumerate() {
        write_source(page, indent, reason.span, "", sources)?;
        let mut rest = reason.step.map(|step| format!(" at step {step}")).unwrap_or_default();
        match &reason.ground {
            Ground::Values(bindings) if bindings.is_empty() => {}
            Ground::Witness(_) if is_temporal => {}
            Ground::Values(bindings) => rest += &format!(" with {}", values(bindings, !reason.causes.is_empty())),
            Ground::Witness(bindings) => rest += &format!(" for {}", values(bindings, false)),
            Ground::NoWitness(names) => rest += &format!(", whatever {} may be", cut(&names.join(", "), LONGEST_VALUE)),
        }
        rest += match (reason.causes.is_empty(), index + 1 < reasons.len()) {
            (false, _) => ", because",
            (true, true) => ", and",
            (true, false) => "",
        };
        let truth = if reason.truth { (Ink::GOOD, "true") } else { (Ink::BAD, "false") };
        page.paragraph([indent + 2, indent + 4], &[(Ink::PLAIN, "is "), truth, (Ink::PLAIN, &rest)])?;
        let is_set_in = reason.causes.len() > 1 || reasons.len() > 1 && index + 1 < reasons.len();
        let inner = if is_set_in { (indent + 4).min(page.width / 3).max(indent) } else { indent };
        write_reasons(page, inner, &reason.causes, is_temporal, sources)?;
    }
    Ok(())
}

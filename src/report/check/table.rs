//! An example over words as a table: a column for each step, and a row for each variable.

use std::io;

use super::page::{Ink, Page, cut, width_of};
use crate::solve::value::Value;

/// In a table of more steps than this, a stretch in which nothing happens becomes one column.
const LONGEST_IN_FULL: usize = 40;
/// The most columns that are shown. A longer table keeps its start, its end and the steps around each marked one.
const MOST_COLUMNS: usize = 200;

pub struct Row<'a> {
    pub name: &'a str,
    /// A position or a set.
    pub value: &'a Value,
    /// The variable is a quantified one.
    pub is_witness: bool,
}

impl Row<'_> {
    fn holds(&self, step: usize) -> bool {
        match self.value {
            Value::Set(steps) => steps.binary_search(&step).is_ok(),
            value => *value == Value::Position(step),
        }
    }

    fn changes(&self, step: usize) -> bool {
        matches!(self.value, Value::Set(_)) && step > 0 && self.holds(step) != self.holds(step - 1)
    }

    fn cell(&self, step: usize) -> (Ink, &'static str) {
        match (self.value, self.holds(step), self.changes(step)) {
            (Value::Position(_), true, _) => (Ink::MARK, " ▲"),
            (Value::Position(_), false, _) => (Ink::PLAIN, ""),
            (_, true, true) => (Ink::NOTABLE, "[1]"),
            (_, false, true) => (Ink::NOTABLE, "[0]"),
            (_, true, false) => (Ink::PLAIN, " 1"),
            (_, false, false) => (Ink::FAINT, " ·"),
        }
    }
}

/// The steps to show, with `None` for those that are left out between two of them.
fn columns(rows: &[Row], length: usize) -> Vec<Option<usize>> {
    let marks = rows.iter().filter_map(|row| if let Value::Position(step) = row.value { Some(*step) } else { None });
    let around = |step: usize| step.saturating_sub(1)..=step + 1;
    let mut steps: Vec<_> = (0..length).collect();
    if length > LONGEST_IN_FULL {
        steps.retain(|&step| rows.iter().any(|row| row.changes(step)));
        if steps.len() > MOST_COLUMNS / 3 {
            steps.drain(MOST_COLUMNS / 6..steps.len() - MOST_COLUMNS / 6);
        }
        steps = steps.into_iter().chain(marks).chain([0, length - 1]).flat_map(around).collect();
        steps.retain(|&step| step < length);
        steps.sort_unstable();
        steps.dedup();
    }
    let mut columns = Vec::new();
    for (index, &step) in steps.iter().enumerate() {
        match step - index.checked_sub(1).map_or(step, |before| steps[before]) {
            0 | 1 => {}
            2 => columns.push(Some(step - 1)),
            _ => columns.push(None),
        }
        columns.push(Some(step));
    }
    columns
}

/// Writes as many blocks as the page's width needs, and says what the signs mean.
pub fn write(page: &mut Page, heading: &str, rows: &[Row], length: usize) -> io::Result<()> {
    let names = rows.iter().map(|row| width_of(row.name)).chain([heading.len()]).max().unwrap_or(0);
    let names = names.min(page.width / 3).max(heading.len());
    let (columns, digits) = (columns(rows, length), (length - 1).to_string().len());
    // A cell's sign stands under the last digit of its step.
    let cell = digits.max(2) + 2;
    let fitting = (page.width.saturating_sub(names + 3) / cell).max(1);
    for block in columns.chunks(columns.len().div_ceil(columns.len().div_ceil(fitting))) {
        page.end_line()?;
        let numbers = block.iter().map(|step| step.map_or("…".to_owned(), |step| step.to_string()));
        let numbers: String = numbers.map(|number| format!("{number:>0$} ", cell - 1)).collect();
        page.put(Ink::STRONG, format!("  {heading:names$} {numbers}").trim_end())?;
        page.end_line()?;
        for row in rows {
            let name = cut(row.name, names);
            page.put(if row.is_witness { Ink::MARK } else { Ink::PLAIN }, &format!("  {name}"))?;
            let mut column = width_of(&name);
            for (index, step) in block.iter().enumerate() {
                let (ink, sign) = step.map_or((Ink::PLAIN, ""), |step| row.cell(step));
                if !sign.is_empty() {
                    let start = names + 1 + (index + 1) * cell - 3;
                    page.put(Ink::PLAIN, &" ".repeat(start - column))?;
                    page.put(ink, sign)?;
                    column = start + width_of(sign);
                }
            }
            page.end_line()?;
        }
    }
    let has_change = |step: &usize| rows.iter().any(|row| row.changes(*step));
    let signs = [
        (columns.iter().flatten().any(has_change), "[ ] marks a change"),
        (rows.iter().any(|row| matches!(row.value, Value::Position(_))), "▲ marks a position"),
        (columns.contains(&None), "… stands for steps that are left out"),
    ];
    let signs: Vec<_> = signs.iter().filter(|sign| sign.0).map(|sign| sign.1).collect();
    if signs.is_empty() { Ok(()) } else { page.paragraph([2, 2], &[(Ink::FAINT, &format!("({})", signs.join("; ")))]) }
}

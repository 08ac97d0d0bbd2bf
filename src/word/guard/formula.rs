//! Formulas of literals, `&` and `|`, and how each output format spells them.

use crate::base::limits::deeper;
use crate::base::sorts::Track;
use crate::base::tuning::guard::UNBROKEN_LITERALS;

#[derive(Clone, Copy, Debug)]
pub struct FormulaId(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
}

enum Formula {
    Literal(u32, bool),
    /// With the number of its literals as it is spelled. Without operands it is a constant.
    Join(Connective, Vec<FormulaId>, u64),
}

#[derive(Default)]
pub struct Formulas(Vec<Formula>);

/// How a guard is spelled.
pub struct Notation {
    names: Vec<String>,
    /// For [`Connective::And`] and [`Connective::Or`]: the sign, and the constant that stands for no operands.
    connectives: [(&'static str, &'static str); 2],
    breaks_lines: bool,
}

impl Notation {
    /// `!a & (b | "c d")`. A name is quoted if it is no plain identifier, or is that of a constant.
    pub fn named(tracks: &[Track]) -> Notation {
        let spell = |Track { name, .. }: &Track| {
            let is_plain = name.starts_with(|first: char| !first.is_ascii_digit())
                && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
                && !["true", "false"].iter().any(|constant| name.eq_ignore_ascii_case(constant));
            if is_plain { name.clone() } else { Notation::quote(name) }
        };
        let connectives = [(" & ", "true"), (" | ", "false")];
        Notation { names: tracks.iter().map(spell).collect(), connectives, breaks_lines: false }
    }

    /// `!0&(1 | 2)`, as in HOA.
    pub fn numbered(tracks: usize) -> Notation {
        let names = (0..tracks).map(|track| track.to_string()).collect();
        Notation { names, connectives: [("&", "t"), (" | ", "f")], breaks_lines: false }
    }

    /// The same, with a line break before each connective at which a line may well end.
    pub fn with_line_breaks(self) -> Notation {
        Notation { breaks_lines: true, ..self }
    }

    /// A text in double quotes, with a backslash before each quote or backslash in it.
    pub fn quote(text: &str) -> String {
        format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
    }
}

impl Formulas {
    pub fn literal(&mut self, track: u32, bit: bool) -> FormulaId {
        self.add(Formula::Literal(track, bit))
    }

    pub fn join(&mut self, connective: Connective, operands: Vec<FormulaId>) -> FormulaId {
        if let [only] = operands[..] {
            return only;
        }
        let literals = operands.iter().fold(0, |sum: u64, &operand| sum.saturating_add(self.literals(operand)));
        self.add(Formula::Join(connective, operands, literals))
    }

    fn add(&mut self, formula: Formula) -> FormulaId {
        self.0.push(formula);
        FormulaId(self.0.len() as u32 - 1)
    }

    fn literals(&self, id: FormulaId) -> u64 {
        if let Formula::Join(.., literals) = self.0[id.0 as usize] { literals } else { 1 }
    }

    pub fn spell(&self, id: FormulaId, notation: &Notation) -> String {
        let mut text = String::new();
        self.write(&mut text, id, Connective::Or, notation);
        text
    }

    /// Writes an operand of `outer`. `&` binds tighter than `|`.
    fn write(&self, text: &mut String, id: FormulaId, outer: Connective, notation: &Notation) {
        match self.0[id.0 as usize] {
            Formula::Literal(track, bit) => text.extend([if bit { "" } else { "!" }, &notation.names[track as usize]]),
            Formula::Join(connective, ref operands, literals) => {
                let (sign, constant) = notation.connectives[connective as usize];
                let Some((&first, rest)) = operands.split_first() else { return text.push_str(constant) };
                let line_break = if notation.breaks_lines && literals > UNBROKEN_LITERALS { "\n" } else { "" };
                let needs_parentheses = (outer, connective) == (Connective::And, Connective::Or);
                text.extend(needs_parentheses.then_some('('));
                deeper(|| {
                    self.write(text, first, connective, notation);
                    for &operand in rest {
                        text.extend([line_break, sign]);
                        self.write(text, operand, connective, notation);
                    }
                });
                text.extend(needs_parentheses.then_some(')'));
            }
        }
    }
}

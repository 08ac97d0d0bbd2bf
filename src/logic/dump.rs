//! The formula DAG as text and as a Graphviz drawing.
//!
//! Each shape is listed once, operands first, as `fN`. Its variables are `#0`, `#1`, …, and each use of it says
//! which variables fill them.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::atom::{Atom, Relation};
use super::formula::{Formula, Kind, Reach, Shape};
use super::problem::Problem;
use super::vars::Var;

impl Problem {
    pub fn write_dag(&self, out: &mut impl Write) -> io::Result<()> {
        for shape in self.shapes() {
            let operands: Vec<_> = shape.kind.operands().map(|operand| application(operand, &local)).collect();
            let gap = if operands.is_empty() { "" } else { " " };
            writeln!(out, "f{} = {}{gap}{}", shape.uid(), label(&shape.kind), operands.join(", "))?;
        }
        self.roots().try_for_each(|(name, formula)| writeln!(out, "{name} = {}", self.root_application(formula)))
    }

    pub fn write_dag_dot(&self, out: &mut impl Write) -> io::Result<()> {
        let quoted = |text: String| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
        writeln!(out, "digraph MONA_CODE_DAG {{\n node [shape = box];")?;
        for shape in self.shapes() {
            writeln!(out, " f{} [label = {}];", shape.uid(), quoted(label(&shape.kind)))?;
            for operand in shape.kind.operands() {
                let label = quoted(application(operand, &local));
                writeln!(out, " f{} -> f{} [label = {label}];", shape.uid(), operand.shape.uid())?;
            }
        }
        for (name, formula) in self.roots() {
            let (name, label) = (quoted(name), quoted(self.root_application(formula)));
            writeln!(out, " {name} [shape = plaintext];\n {name} -> f{} [label = {label}];", formula.shape.uid())?;
        }
        writeln!(out, "}}")
    }

    fn roots(&self) -> impl Iterator<Item = (String, &Formula)> {
        self.claims.iter().enumerate().flat_map(|(index, claim)| {
            let name = if index == 0 { "main".to_owned() } else { format!("verify {index}") };
            [(format!("{name} defined"), &claim.defined), (format!("{name} true"), &claim.truth)]
        })
    }

    fn root_application(&self, formula: &Formula) -> String {
        application(formula, &|var| self.tracks[var as usize].name.clone())
    }

    fn shapes(&self) -> Vec<&Shape> {
        let mut stack: Vec<_> = self.roots().map(|root| &root.1.shape).collect();
        let (mut seen, mut shapes) = (FxHashSet::default(), Vec::new());
        while let Some(shape) = stack.pop() {
            if seen.insert(shape.uid()) {
                shapes.push(shape);
                stack.extend(shape.kind.operands().map(|operand| &operand.shape));
            }
        }
        shapes.sort_unstable();
        shapes
    }
}

fn local(var: Var) -> String {
    format!("#{var}")
}

fn application(formula: &Formula, name: &dyn Fn(Var) -> String) -> String {
    let arguments: Vec<_> = formula.vars.iter().map(|&var| name(var)).collect();
    format!("{}f{}({})", if formula.negated { "~" } else { "" }, formula.shape.uid(), arguments.join(","))
}

fn label(kind: &Kind) -> String {
    match kind {
        Kind::True => "true".into(),
        Kind::And(_) => "and".into(),
        Kind::Sequence(_) => "and, in order".into(),
        Kind::Assumption(_) => "assumption".to_owned(),
        Kind::Restriction(owner, _) => format!("restriction of #{owner}"),
        Kind::Iff(..) => "iff".into(),
        Kind::Prefix(_) => "prefix".into(),
        Kind::Exists(block, _) => {
            let binders: Vec<_> =
                block.binders().iter().map(|&(var, order)| format!("ex{} #{var}", order as u8)).collect();
            format!("{}{}:", binders.join(" "), if block.reach == Reach::Word { " in the word" } else { "" })
        }
        Kind::Atom(atom, arguments) => atom_label(atom, &arguments.iter().map(|&var| local(var)).collect::<Vec<_>>()),
    }
}

fn atom_label(atom: &Atom, names: &[String]) -> String {
    match atom {
        Atom::Boolean => names[0].clone(),
        Atom::NonEmpty => format!("{} ~= empty", names[0]),
        Atom::Subset => format!("{} sub {}", names[0], names[1]),
        Atom::Same => format!("{} = {}", names[0], names[1]),
        Atom::Member { offset } => format!("{} + {offset} in {}", names[0], names[1]),
        Atom::Pattern { ones, zeros } => format!("{} has {ones:?} and lacks {zeros:?}", names[0]),
        Atom::Among { bounds } => {
            format!("{} in {:?}", names[0], bounds.chunks(2).map(|range| range[0]..range[1]).collect::<Vec<_>>())
        }
        Atom::Before { gap } => format!("{} + {gap} <= {}", names[0], names[1]),
        Atom::Apart { gap } => format!("{} + {gap} = {}", names[0], names[1]),
        Atom::Fits { offset } => format!("{} + {offset} in the word", names[0]),
        Atom::Reaches { position } => format!("{position} in the word"),
        Atom::Full => format!("{} = the word", names[0]),
        Atom::Table(table) => format!("import of {} states ({})", table.states(), names.join(",")),
        Atom::Tree(atom) => atom.describe(names),
        Atom::Linear(linear) => {
            let terms: Vec<_> =
                linear.coefficients.iter().zip(names).map(|(factor, name)| format!("{factor}*{name}")).collect();
            let (sum, constant) = (terms.join(" + "), linear.constant);
            match linear.relation {
                Relation::Equal => format!("{sum} = {constant}"),
                Relation::AtMost => format!("{sum} <= {constant}"),
                Relation::Congruent(modulus) => format!("{sum} = {constant} mod {modulus}"),
            }
        }
    }
}

//! What MONA's default level does with the start state. No word ends there, so this only serves to match its bytes.
//!
//! MONA's basic automata leave the start don't-care, a projection gives it the mark of the empty word, and a product
//! keeps a mark only if both sides have one. Compound terms cost MONA a projection.

use crate::base::sorts::{Mark, Order};
use crate::front::mona::check::program::{Expr, ExprId, Program, Restriction};
use crate::logic::Start;

pub struct Starts<'a> {
    program: &'a Program,
    /// For each expression, whether MONA's automaton for it has a marked start. Empty under an anchor.
    marked: Vec<bool>,
}

impl Starts<'_> {
    pub fn new(program: &Program) -> Starts<'_> {
        let mut starts = Starts { program, marked: Vec::with_capacity(program.expressions.len()) };
        if program.anchor.is_some() {
            return starts;
        }
        let mut used = vec![false; program.variables.len()];
        // Operands come before the expressions that use them.
        for (expression, _) in &program.expressions {
            match expression {
                Expr::Variable(variable) => used[variable.0 as usize] = true,
                Expr::Import(_, variables) => variables.iter().for_each(|variable| used[variable.0 as usize] = true),
                _ => {}
            }
            let marked = starts.judge(expression, &used);
            starts.marked.push(marked);
        }
        starts
    }

    /// The start of the conjunction of these formulas, under the assertions and the globals' restrictions.
    pub fn of_claim(&self, formulas: &[ExprId]) -> Start {
        let program = self.program;
        let mut conjuncts = program.assertions.clone();
        for variable in program.globals.iter().map(|&id| program.variable(id)) {
            match (variable.order, variable.restriction) {
                (Order::First, _) => return Start::DontCare,
                (_, Restriction::Own(restriction)) => conjuncts.push(restriction),
                (_, Restriction::Default) => conjuncts.extend(program.default2.map(|default| default.body)),
                (_, Restriction::Free) => {}
            }
        }
        conjuncts.extend(formulas);
        conjuncts.retain(|&id| !matches!(program.expression(id), Expr::Truth(true)));
        match conjuncts[..] {
            _ if program.anchor.is_some() => Start::DontCare,
            [only] if formulas.contains(&only) => self.of_formula(only),
            [_, ..] if conjuncts.iter().all(|&id| self.is_marked(id)) => Start::AsZeros,
            _ => Start::DontCare,
        }
    }

    /// The start of one formula on its own.
    pub fn of_formula(&self, mut id: ExprId) -> Start {
        let (program, mut negated) = (self.program, false);
        let is_bits = |id: &ExprId| matches!(program.expression(*id), Expr::Bits(_));
        loop {
            id = match program.expression(id) {
                _ if program.anchor.is_some() => return Start::DontCare,
                Expr::Not(operand) => {
                    negated = !negated;
                    *operand
                }
                Expr::Export(_, operand) => *operand,
                Expr::Call(definition, arguments) if self.are_variables(arguments) => {
                    program.definition(*definition).body
                }
                Expr::Prefix(_) => return Start::AsAny(Mark::of(!negated)),
                _ if self.is_marked(id) => return Start::AsZeros,
                Expr::Variable(_) => return Start::BeforeSink(Mark::of(!negated)),
                Expr::SetEqual(left, right) if is_bits(left) || is_bits(right) => {
                    return Start::BeforeSink(Mark::of(negated));
                }
                _ => return Start::DontCare,
            };
        }
    }

    fn is_marked(&self, id: ExprId) -> bool {
        self.marked[id.0 as usize]
    }

    fn are_variables(&self, ids: &[ExprId]) -> bool {
        ids.iter().all(|&id| matches!(self.program.expression(id), Expr::Variable(_)))
    }

    /// Whether MONA has a basic automaton for `variable = term`.
    fn is_basic(&self, variable: ExprId, term: ExprId) -> bool {
        self.are_variables(&[variable])
            && match *self.program.expression(term) {
                Expr::Variable(_) | Expr::Bits(_) => true,
                Expr::Elements(ref elements) => elements.is_empty(),
                Expr::Shift(set, distance) => distance.abs() <= 1 && self.are_variables(&[set]),
                Expr::Union(left, right) | Expr::Intersection(left, right) | Expr::Difference(left, right) => {
                    self.are_variables(&[left, right])
                }
                _ => false,
            }
    }

    fn judge(&self, expression: &Expr, used: &[bool]) -> bool {
        let product = |operands: &[ExprId], unit| {
            let is_unit = |id: ExprId| matches!(*self.program.expression(id), Expr::Truth(truth) if truth == unit);
            operands.iter().all(|&id| self.is_marked(id) || is_unit(id)) && !operands.iter().all(|&id| is_unit(id))
        };
        match expression {
            Expr::Not(operand) | Expr::Restrict(operand) | Expr::Export(_, operand) => self.is_marked(*operand),
            Expr::And(operands) => product(operands, true),
            Expr::Or(operands) => product(operands, false),
            Expr::Implies(operands) => operands.iter().all(|&id| self.is_marked(id)),
            Expr::Iff(left, right) => self.is_marked(*left) && self.is_marked(*right),
            Expr::Exists(variables, body) | Expr::Forall(variables, body) => {
                self.is_marked(*body) || variables.iter().any(|variable| used[variable.0 as usize])
            }
            Expr::Let(names, body) => self.is_marked(*body) || !names.iter().all(|name| self.are_variables(&[name.1])),
            Expr::Call(definition, arguments) => {
                self.is_marked(self.program.definition(*definition).body) || !self.are_variables(arguments)
            }
            Expr::Compare(_, left, right) | Expr::In(left, right) | Expr::Subset(left, right) => {
                !self.are_variables(&[*left, *right])
            }
            Expr::SetEqual(left, right) => !self.is_basic(*left, *right) && !self.is_basic(*right, *left),
            Expr::IsEmpty(set) => !self.are_variables(&[*set]),
            Expr::Import(automaton, _) => automaton.table.marks[0] != Mark::DontCare,
            Expr::Prefix(_) => true,
            _ => false,
        }
    }
}

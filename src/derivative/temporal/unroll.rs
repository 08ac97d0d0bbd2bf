//! The least short word of a temporal formula, as the least model of clauses.
//!
//! Up to a bound on the length, each subformula at each position is a gate of a circuit. Its inputs are whether each
//! position is inside the word, and then the bits in the order of reading, so its least model is the least word. The
//! bound doubles until there is one. No derivative is taken, which for n independent obligations has 2ⁿ leaves.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::formula::{Node, Store, Temporal, TemporalClaim};
use crate::base::limits::{Meter, Stop, deeper};
use crate::search::{Clauses, Literal, Sparse};

type Literals = SmallVec<[Literal; 8]>;

/// The least word with this verdict. It runs until it finds one or is stopped.
pub fn least_word_by_unrolling(claim: &TemporalClaim, accepted: bool, meter: &mut Meter) -> Result<Sparse, Stop> {
    let (mut shortest, mut longest) = (0, 1);
    loop {
        if let Some(word) = least_word_within(claim, accepted, [shortest, longest], meter)? {
            return Ok(word);
        }
        (shortest, longest) = (longest + 1, 2 * longest);
    }
}

fn least_word_within(
    claim: &TemporalClaim,
    accepted: bool,
    [shortest, longest]: [usize; 2],
    meter: &mut Meter,
) -> Result<Option<Sparse>, Stop> {
    let mut circuit = Circuit {
        store: &claim.store,
        meter,
        clauses: Clauses::new(),
        inside: vec![Literal::TRUE; shortest],
        bits: Vec::new(),
        gates: FxHashMap::default(),
        required: FxHashSet::default(),
    };
    for _ in shortest..longest {
        circuit.work(2)?;
        let position = circuit.clauses.variable();
        circuit.clauses.add(&[!position, circuit.inside.last().copied().unwrap_or(Literal::TRUE)]);
        circuit.inside.push(position);
    }
    claim.conjuncts(accepted).into_iter().try_for_each(|conjunct| circuit.require(conjunct, 0))?;

    let Circuit { mut clauses, inside, mut bits, .. } = circuit;
    bits.sort_unstable();
    let inputs: Vec<_> = inside.iter().copied().chain(bits.iter().map(|bit| bit.2)).collect();
    Ok(clauses.least_model(&inputs, meter)?.then(|| {
        // The Boolean letter comes first, and nothing reads it.
        let ones = bits.iter().filter(|bit| clauses.holds(bit.2)).map(|&(position, track, _)| (1 + position, track));
        Sparse { letters: 1 + inside.iter().filter(|&&position| clauses.holds(position)).count(), ones: ones.collect() }
    }))
}

struct Circuit<'a> {
    store: &'a Store,
    meter: &'a mut Meter,
    clauses: Clauses,
    /// For each position up to the bound, whether the word has it.
    inside: Vec<Literal>,
    /// The position and the track of each bit that is read.
    bits: Vec<(usize, u32, Literal)>,
    gates: FxHashMap<(Temporal, u64), Literal>,
    required: FxHashSet<(Temporal, u64)>,
}

impl Circuit<'_> {
    fn work(&mut self, amount: usize) -> Result<(), Stop> {
        let entries = self.gates.capacity() + self.required.capacity() + self.bits.capacity() + self.inside.capacity();
        self.clauses.work(amount, 25 * entries, self.meter)
    }

    fn is_padding(&self, position: u64) -> bool {
        position >= self.inside.len() as u64
    }

    /// Makes the formula hold at this position. Conjunctions, clauses and invariants at the top need no gate.
    fn require(&mut self, formula: Temporal, position: u64) -> Result<(), Stop> {
        if self.clauses.is_contradictory() || !self.required.insert((formula, position)) {
            return Ok(());
        }
        self.work(2)?;
        deeper(|| match (self.store.node(formula), formula.is_negated()) {
            (Node::And(operands), false) => operands.iter().try_for_each(|&operand| self.require(operand, position)),
            (&Node::Next(steps, operand), negated) => {
                self.require(operand.negated_if(negated), later(position, steps)?)
            }
            (&Node::Until { hold: Temporal::TRUE, goal }, true) => {
                (position..=position.max(self.inside.len() as u64)).try_for_each(|at| self.require(!goal, at))
            }
            _ => {
                let mut clause = Literals::new();
                self.conjuncts(!formula, position, &mut clause)?;
                clause.iter_mut().for_each(|literal| *literal = !*literal);
                self.clauses.add(&clause);
                Ok(())
            }
        })
    }

    /// Appends literals whose conjunction is the formula at this position. It stops at one that is false.
    fn conjuncts(&mut self, formula: Temporal, position: u64, out: &mut Literals) -> Result<(), Stop> {
        let operands = match self.store.node(formula) {
            Node::And(operands) if !formula.is_negated() => &operands[..],
            _ => &[formula],
        };
        for &operand in operands {
            self.work(1)?;
            out.push(self.literal(operand, position)?);
            if out.last() == Some(&Literal::FALSE) {
                break;
            }
        }
        Ok(())
    }

    fn literal(&mut self, formula: Temporal, position: u64) -> Result<Literal, Stop> {
        if let Some(value) = self.store.on_padding(formula).filter(|_| self.is_padding(position)) {
            return Ok(Literal::TRUE.negated_if(!value));
        }
        let key = (formula.without_sign(), position);
        let literal = match self.gates.get(&key) {
            Some(&known) => known,
            None => {
                let gate = deeper(|| self.gate(key.0, position))?;
                self.gates.insert(key, gate);
                gate
            }
        };
        Ok(literal.negated_if(formula.is_negated()))
    }

    fn gate(&mut self, formula: Temporal, position: u64) -> Result<Literal, Stop> {
        self.work(4)?;
        let node = self.store.node(formula);
        let mut step = |hold, goal, next: Option<u64>| {
            let goal = self.literal(goal, position)?;
            let hold = if goal == Literal::TRUE { Literal::FALSE } else { self.literal(hold, position)? };
            let Some(next) = next.filter(|_| hold != Literal::FALSE) else { return Ok(goal) };
            let next = self.literal(formula, next)?;
            let goes_on = self.and([hold, next][..].into());
            Ok(!self.and([!goal, !goes_on][..].into()))
        };
        Ok(match *node {
            Node::Until { hold, goal } => step(hold, goal, Some(position + 1))?,
            Node::Since { hold, goal } => step(hold, goal, position.checked_sub(1))?,
            Node::True => Literal::TRUE,
            Node::Inside => self.inside[position as usize],
            Node::Bit(track) => {
                let bit = self.clauses.variable();
                self.clauses.add(&[!bit, self.inside[position as usize]]);
                self.bits.push((position as usize, track, bit));
                bit
            }
            Node::And(_) => {
                let mut operands = Literals::new();
                self.conjuncts(formula, position, &mut operands)?;
                self.and(operands)
            }
            Node::Iff(left, right) => {
                let (left, right) = (self.literal(left, position)?, self.literal(right, position)?);
                let differences = [[left, !right], [!left, right]].map(|both| !self.and(both[..].into()));
                self.and(differences[..].into())
            }
            Node::Next(steps, operand) => self.literal(operand, later(position, steps)?)?,
            Node::Previous(steps, _) if steps > position => Literal::FALSE,
            Node::Previous(steps, operand) => self.literal(operand, position - steps)?,
            Node::Initially(operand) => self.literal(operand, 0)?,
        })
    }

    fn and(&mut self, mut operands: Literals) -> Literal {
        operands.retain(|operand| !self.clauses.holds(*operand));
        if operands.iter().any(|&operand| self.clauses.holds(!operand)) {
            return Literal::FALSE;
        } else if operands.len() <= 1 {
            return operands.pop().unwrap_or(Literal::TRUE);
        }
        let gate = self.clauses.variable();
        for operand in &mut operands {
            self.clauses.add(&[!gate, *operand]);
            *operand = !*operand;
        }
        operands.push(gate);
        self.clauses.add(&operands);
        gate
    }
}

fn later(position: u64, steps: u64) -> Result<u64, Stop> {
    position.checked_add(steps).ok_or(Stop::Ids)
}

//! Guessed witnesses: a quantifier is true if its body is plainly true when every set is empty and every position
//! lies beyond all else.

use crate::base::limits::deeper;
use crate::base::sorts::Order;
use crate::base::tuning::logic::WITNESS_FUEL;
use crate::logic::atom::Atom;
use crate::logic::formula::{Block, Formula, Kind, Reach};

#[derive(Clone, Copy, PartialEq)]
enum Guess {
    /// A free variable: some fixed value.
    Given,
    /// A variable bound further in, which may lie beyond a far position.
    Inner,
    Empty,
    /// One position, far beyond all that is given.
    Far,
}

pub fn has_witness(block: &Block, body: &Formula) -> bool {
    let guess = |slot: &Option<Order>| match slot {
        None | Some(Order::Boolean) => Some(Guess::Given),
        Some(Order::Second | Order::Integer) => Some(Guess::Empty),
        Some(Order::First) => (block.reach == Reach::Unbounded).then_some(Guess::Far),
    };
    let guesses: Option<Vec<_>> = block.slots.iter().map(guess).collect();
    guesses.is_some_and(|guesses| evaluate(body, &guesses, &mut { WITNESS_FUEL }) == Some(true))
}

/// The formula's value if the guesses, one for each variable of its context, settle it.
fn evaluate(formula: &Formula, context: &[Guess], fuel: &mut usize) -> Option<bool> {
    *fuel = fuel.checked_sub(1)?;
    let guesses: Vec<_> = formula.vars.iter().map(|&var| context[var as usize]).collect();
    if !guesses.iter().any(|guess| matches!(guess, Guess::Empty | Guess::Far)) {
        return formula.constant();
    }
    let mut operand = |operand: &Formula, guesses: &[Guess]| deeper(|| evaluate(operand, guesses, fuel));
    let value = match formula.kind() {
        Kind::True => true,
        Kind::Prefix(_) | Kind::Sequence(_) | Kind::Restriction(..) => return None,
        Kind::Atom(atom, arguments) => {
            evaluate_atom(atom, &arguments.iter().map(|&var| guesses[var as usize]).collect::<Vec<_>>())?
        }
        Kind::And(operands) => {
            let mut value = Some(true);
            for each in operands.iter() {
                match operand(each, &guesses) {
                    Some(false) => return Some(formula.negated),
                    Some(true) => {}
                    None => value = None,
                }
            }
            value?
        }
        Kind::Iff(left, right) => operand(left, &guesses)? == operand(right, &guesses)?,
        Kind::Exists(block, body) => {
            let mut free = guesses.into_iter();
            let inner: Vec<_> =
                block.slots.iter().filter_map(|slot| slot.map(|_| Guess::Inner).or_else(|| free.next())).collect();
            let may_lack_values = block.reach == Reach::Word && block.slots.contains(&Some(Order::First));
            operand(body, &inner).filter(|&value| !(value && may_lack_values))?
        }
    };
    Some(value != formula.negated)
}

fn evaluate_atom(atom: &Atom, guesses: &[Guess]) -> Option<bool> {
    use Guess::{Empty, Far, Given};
    match (atom, guesses) {
        (Atom::NonEmpty | Atom::Member { .. }, [.., Empty]) => Some(false),
        (Atom::Subset, [Empty, _]) | (Atom::Same, [Empty, Empty]) => Some(true),
        (Atom::Pattern { ones, .. }, [Empty]) => Some(ones.is_empty()),
        (Atom::Member { .. }, [Far, Given]) | (Atom::Among { .. }, [Far]) => Some(false),
        (Atom::Before { .. }, [Given, Far]) => Some(true),
        (Atom::Before { .. }, [Far, Given | Far]) | (Atom::Apart { .. }, [Far, Given] | [Given, Far]) => Some(false),
        (Atom::Apart { gap }, [Far, Far]) => Some(*gap == 0),
        _ => None,
    }
}

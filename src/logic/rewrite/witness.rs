//! Guessed witnesses: a quantifier is true if its body is plainly true when every set is empty and every position
//! lies beyond all else. Over trees, where no search finds the witness of a closed quantifier, one set may also be
//! guessed not to be empty, and each set that is bound further in is tried both ways.

use crate::base::limits::deeper;
use crate::base::sorts::Order;
use crate::base::tuning::logic::WITNESS_FUEL;
use crate::logic::atom::Atom;
use crate::logic::formula::{Block, Formula, Kind, Reach};
use crate::tree::{self, Placing, Shifting, Test};

#[derive(Clone, Copy, PartialEq)]
enum Guess {
    /// A free variable: some fixed value.
    Given,
    /// A variable bound further in, which may lie beyond a far position.
    Inner,
    Empty,
    /// Some set that is not empty.
    Filled,
    /// One position, far beyond all that is given.
    Far,
}

/// How hard to look at a formula.
struct Effort {
    /// The subformulas that may still be looked at.
    fuel: usize,
    /// Whether an inner set is tried as empty and as not empty.
    splits: bool,
}

pub fn has_witness(block: &Block, body: &Formula) -> bool {
    let effort = &mut Effort { fuel: WITNESS_FUEL, splits: false };
    first_guesses(block).is_some_and(|guesses| evaluate(body, &guesses, effort) == Some(true))
}

/// The same for a closed quantifier over trees, with one set that is not empty. It uses up some of the `fuel`.
pub fn has_filled_witness(block: &Block, body: &Formula, fuel: &mut usize) -> bool {
    let is_closed = block.reach == Reach::Unbounded && !block.slots.contains(&None);
    let Some(guesses) = first_guesses(block).filter(|_| is_closed) else { return false };
    let mut effort = Effort { fuel: *fuel / 2, splits: true };
    *fuel -= effort.fuel;
    let has_one = (0..guesses.len())
        .filter(|&var| guesses[var] == Guess::Empty)
        .any(|var| effort.fuel > 0 && evaluate(body, &with(&guesses, var, Guess::Filled), &mut effort) == Some(true));
    *fuel += effort.fuel;
    has_one
}

fn with(guesses: &[Guess], var: usize, guess: Guess) -> Vec<Guess> {
    let mut guesses = guesses.to_vec();
    guesses[var] = guess;
    guesses
}

fn first_guesses(block: &Block) -> Option<Vec<Guess>> {
    let guess = |slot: &Option<Order>| match slot {
        None | Some(Order::Boolean) => Some(Guess::Given),
        Some(Order::Second | Order::Integer) => Some(Guess::Empty),
        Some(Order::First) => (block.reach == Reach::Unbounded).then_some(Guess::Far),
    };
    block.slots.iter().map(guess).collect()
}

/// The formula's value if the guesses, one for each variable of its context, settle it.
fn evaluate(formula: &Formula, context: &[Guess], effort: &mut Effort) -> Option<bool> {
    effort.fuel = effort.fuel.checked_sub(1)?;
    let guesses: Vec<_> = formula.vars.iter().map(|&var| context[var as usize]).collect();
    if !guesses.iter().any(|guess| matches!(guess, Guess::Empty | Guess::Filled | Guess::Far)) {
        return formula.constant();
    }
    let mut operand = |operand: &Formula, guesses: &[Guess]| deeper(|| evaluate(operand, guesses, effort));
    let value = match formula.kind() {
        Kind::True => true,
        Kind::Prefix(_) | Kind::Sequence(_) | Kind::Restriction(..) | Kind::Assumption(_) => return None,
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
            evaluate_body(block, body, &inner, effort).filter(|&value| !(value && may_lack_values))?
        }
    };
    Some(value != formula.negated)
}

/// The value of a quantifier. With enough effort it goes through the cases of its sets, one after another.
fn evaluate_body(block: &Block, body: &Formula, guesses: &[Guess], effort: &mut Effort) -> Option<bool> {
    let value = deeper(|| evaluate(body, guesses, effort));
    if value.is_some() || !effort.splits || effort.fuel == 0 || block.reach == Reach::Word {
        return value;
    }
    let set =
        (0..guesses.len()).find(|&var| block.slots[var] == Some(Order::Second) && guesses[var] == Guess::Inner)?;
    let mut case = |guess| deeper(|| evaluate_body(block, body, &with(guesses, set, guess), effort));
    Some(case(Guess::Empty)? || case(Guess::Filled)?)
}

fn evaluate_tree_atom(atom: &tree::Atom, guesses: &[Guess]) -> Option<bool> {
    use Guess::{Empty, Filled};
    match (&atom.test, guesses) {
        (Test::Placed { placing: Placing::Member, .. } | Test::Meets(_), [.., Empty]) => Some(false),
        (Test::Meets(spaces), [Filled]) if *spaces == atom.regions[0] => Some(true),
        (Test::Shifted { shifting, .. }, guesses) => match (shifting, guesses) {
            (Shifting::Subset, [Empty, _]) | (Shifting::Superset, [_, Empty]) => Some(true),
            (Shifting::Same, [Empty, Empty]) => Some(true),
            (Shifting::Subset | Shifting::Same, [Filled, Empty]) => Some(false),
            (Shifting::Superset | Shifting::Same, [Empty, Filled]) | (Shifting::Holds, [Empty, _]) => Some(false),
            _ => None,
        },
        _ => None,
    }
}

fn evaluate_atom(atom: &Atom, guesses: &[Guess]) -> Option<bool> {
    use Guess::{Empty, Far, Given};
    match (atom, guesses) {
        (Atom::Tree(atom), _) => evaluate_tree_atom(atom, guesses),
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

//! One quantifier block: substitute the variables that equations define, split over disjunctions, and bind the
//! rest as far inside as possible, narrowest first (bucket elimination).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rewriter::Rewriter;
use crate::base::levers::Lever;
use crate::base::limits::Stop;
use crate::base::sorts::Order;
use crate::base::tuning::logic::{LARGEST_FILTER, LARGEST_TO_DISTRIBUTE, MOST_OCCURRENCES_TO_RESCORE, WIDEST_TO_COUNT};
use crate::logic::atom::{Atom, Position};
use crate::logic::formula::{Formula, Kind, Reach};
use crate::logic::replacement::Replacement;
use crate::logic::vars::{Var, union};

type Binders = Vec<(Var, Order)>;

impl Rewriter<'_> {
    pub(super) fn eliminate(&mut self, mut binders: Binders, reach: Reach, mut body: Formula) -> Result<Formula, Stop> {
        let mut outside = Vec::new();
        if let Some(substituted) = self.substitute_definitions(&binders, reach, &body)? {
            self.logic.levers.note(Lever::OnePointRule);
            let (rest, body) = substituted;
            let body = self.rewrite(&body)?;
            return self.quantify(&rest, reach, body);
        }
        if let Some(disjuncts) = body.disjuncts() {
            return self.distribute(&binders, reach, &[], disjuncts);
        }
        let unused: Binders = binders.extract_if(.., |&mut (var, _)| !body.mentions(var)).collect();
        if binders.iter().all(|binder| binder.1 != Order::First) {
            outside.push(self.logic.exists(&unused, reach, self.logic.constant(true)));
        }
        body = self.bind_narrowest_first(&binders, reach, body.conjuncts())?;
        outside.push(body);
        Ok(self.logic.and(outside))
    }

    /// `ex x: guards & (a | b)` is `(ex x: guards & a) | (ex x: guards & b)`.
    fn distribute(
        &mut self,
        binders: &[(Var, Order)],
        reach: Reach,
        guards: &[Formula],
        disjuncts: Vec<Formula>,
    ) -> Result<Formula, Stop> {
        let orders: FxHashMap<Var, Order> = binders.iter().copied().collect();
        let position = binders.iter().find(|binder| binder.1 == Order::First);
        self.logic.levers.note(Lever::Distribution);
        let mut cases = Vec::new();
        for disjunct in disjuncts {
            let case = self.logic.and(guards.iter().cloned().chain([disjunct]));
            let used = case.vars.iter().filter_map(|var| Some((*var, *orders.get(var)?)));
            let used: Binders = used.chain(position.filter(|binder| !case.mentions(binder.0)).copied()).collect();
            cases.push(self.quantify(&used, reach, case)?);
        }
        Ok(self.logic.or(cases))
    }

    /// The one-point rule: `ex x: x = t & φ` is `φ[t/x]`. Gives the other binders and the new body.
    fn substitute_definitions(
        &mut self,
        binders: &[(Var, Order)],
        reach: Reach,
        body: &Formula,
    ) -> Result<Option<(Binders, Formula)>, Stop> {
        let bound: FxHashMap<Var, Order> = binders.iter().copied().collect();
        let mut values: FxHashMap<Var, Replacement> = FxHashMap::default();
        let mut mentioned = FxHashSet::default();
        let mut conjuncts = Vec::new();
        for conjunct in body.conjuncts() {
            for (var, value) in self.definitions(&conjunct) {
                let vars = value.vars();
                let clashes = mentioned.contains(&var) || vars.iter().any(|other| values.contains_key(other));
                let is_bound =
                    bound.get(&var).is_some_and(|&order| value != Replacement::Empty || order == Order::Second);
                if is_bound && !values.contains_key(&var) && !clashes && value.goes_into(body) {
                    if let (Replacement::Position(position), Reach::Word) = (&value, reach) {
                        conjuncts.push(self.logic.fits(*position));
                    }
                    mentioned.extend(vars);
                    values.insert(var, value);
                    break;
                }
            }
        }
        if values.is_empty() {
            return Ok(None);
        }
        conjuncts.push(self.logic.substitute(body, |var| values.get(&var).cloned().unwrap_or(Replacement::Var(var)))?);
        let rest = binders.iter().copied().filter(|binder| !values.contains_key(&binder.0)).collect();
        Ok(Some((rest, self.logic.and(conjuncts))))
    }

    /// The ways to read a conjunct as the definition of a variable.
    fn definitions(&self, conjunct: &Formula) -> Vec<(Var, Replacement)> {
        if let Kind::Iff(left, right) = conjunct.kind() {
            let (left, right) = (conjunct.lift(left), conjunct.lift(right));
            let define = |name: &Formula, value: &Formula| {
                let is_name = matches!(name.kind(), Kind::Atom(Atom::Boolean, _)) && !value.mentions(name.vars[0]);
                is_name.then(|| (name.vars[0], Replacement::Formula(value.clone().negated_if(conjunct.negated))))
            };
            return [define(&right, &left), define(&left, &right)].into_iter().flatten().collect();
        }
        let Some((atom, arguments)) = conjunct.atom() else { return Vec::new() };
        match (atom, &arguments[..], conjunct.negated) {
            (Atom::Boolean, &[var], negated) => vec![(var, Replacement::Formula(self.logic.constant(!negated)))],
            (Atom::Tree(atom), vars, negated) => self.logic.tree_definitions(atom, vars, negated),
            (Atom::NonEmpty, &[set], true) => vec![(set, Replacement::Empty)],
            (Atom::Same | Atom::Apart { gap: 0 }, &[a, b], false) => {
                vec![(b, Replacement::Var(a)), (a, Replacement::Var(b))]
            }
            (Atom::Apart { gap }, &[x, y], false) => vec![(y, Replacement::Position(Position::of(x).plus(*gap)))],
            (Atom::Among { bounds }, &[x], false) if bounds.len() == 2 && bounds[0] + 1 == bounds[1] => {
                vec![(x, Replacement::Position(Position::at(bounds[0])))]
            }
            _ => Vec::new(),
        }
    }

    fn bind_narrowest_first(
        &mut self,
        binders: &[(Var, Order)],
        reach: Reach,
        conjuncts: Vec<Formula>,
    ) -> Result<Formula, Stop> {
        let mut buckets = Buckets::new(binders, conjuncts);
        let mut queue: BinaryHeap<_> = binders.iter().map(|&(var, _)| (Reverse(buckets.width(var)), var)).collect();
        while let Some((Reverse(width), var)) = queue.pop() {
            self.logic.check()?;
            if !buckets.waiting.contains_key(&var) {
                continue;
            }
            let now = buckets.width(var);
            if now > width {
                queue.push((Reverse(now), var));
                continue;
            }
            let (block, bucket) = buckets.take(var);
            let is_all = buckets.waiting.is_empty() && block.len() == binders.len() && buckets.live == 0;
            let bound = if is_all {
                self.bind(&block, reach, bucket)?
            } else {
                self.logic.levers.note(Lever::BucketElimination);
                let body = self.logic.and(bucket);
                self.quantify(&block, reach, body)?
            };
            for conjunct in bound.conjuncts() {
                let neighbours = conjunct.vars.clone();
                buckets.add(conjunct);
                for other in neighbours {
                    if buckets.waiting.get(&other).is_some_and(|entry| entry.1.len() <= MOST_OCCURRENCES_TO_RESCORE) {
                        queue.push((Reverse(buckets.width(other)), other));
                    }
                }
            }
        }
        Ok(self.logic.and(buckets.conjuncts.into_iter().flatten()))
    }

    /// Binds a block of which one variable occurs in every conjunct.
    fn bind(&mut self, block: &[(Var, Order)], reach: Reach, conjuncts: Vec<Formula>) -> Result<Formula, Stop> {
        let is_guard = |conjunct: &Formula| match conjunct.kind() {
            Kind::Atom(atom, arguments) => atom.first_order_arguments() == arguments.len(),
            _ => false,
        };
        let (guards, others): (Vec<_>, Vec<_>) = conjuncts.iter().cloned().partition(is_guard);
        if let [only] = &others[..]
            && only.shape.size <= LARGEST_TO_DISTRIBUTE
            && let Some(disjuncts) = only.disjuncts()
        {
            return self.distribute(block, reach, &guards, disjuncts);
        }
        let body = self.logic.and(conjuncts);
        Ok(self.logic.exists(block, reach, body))
    }
}

/// Conjuncts, indexed by the variables that wait to be bound.
struct Buckets {
    conjuncts: Vec<Option<Formula>>,
    live: usize,
    waiting: FxHashMap<Var, (Order, Vec<usize>)>,
}

impl Buckets {
    fn new(binders: &[(Var, Order)], conjuncts: Vec<Formula>) -> Buckets {
        let waiting = binders.iter().map(|&(var, order)| (var, (order, Vec::new()))).collect();
        let mut buckets = Buckets { conjuncts: Vec::new(), live: 0, waiting };
        conjuncts.into_iter().for_each(|conjunct| buckets.add(conjunct));
        buckets
    }

    fn add(&mut self, conjunct: Formula) {
        for var in &conjunct.vars {
            if let Some((_, places)) = self.waiting.get_mut(var) {
                places.push(self.conjuncts.len());
            }
        }
        self.conjuncts.push(Some(conjunct));
        self.live += 1;
    }

    /// The number of variables in the conjuncts that mention `var`.
    fn width(&mut self, var: Var) -> usize {
        let Some((_, places)) = self.waiting.get_mut(&var) else { return 0 };
        places.retain(|&place| self.conjuncts[place].is_some());
        let lists = places.iter().flat_map(|&place| &self.conjuncts[place]).map(|conjunct| &conjunct.vars);
        let widest = lists.clone().map(|vars| vars.len()).max().unwrap_or(0);
        if widest > WIDEST_TO_COUNT { widest + places.len() } else { union(lists).len() }
    }

    /// Removes the conjuncts that mention `var`, and the waiting variables that occur nowhere else.
    fn take(&mut self, var: Var) -> (Binders, Vec<Formula>) {
        let places = self.waiting.get(&var).map(|entry| entry.1.clone()).unwrap_or_default();
        let mut bucket: Vec<_> = places.into_iter().filter_map(|place| self.conjuncts[place].take()).collect();
        let vars = union(bucket.iter().map(|conjunct| &conjunct.vars));
        let is_filter = |conjunct: &mut Formula| {
            conjunct.shape.size < LARGEST_FILTER
                && !conjunct.shape.traits.quantifies
                && conjunct.vars.iter().all(|var| vars.binary_search(var).is_ok())
        };
        for other in &vars {
            let places = self.waiting.get(other).map_or(&[][..], |entry| &entry.1);
            let recent = places.iter().rev().take(MOST_OCCURRENCES_TO_RESCORE);
            bucket.extend(recent.filter_map(|&place| self.conjuncts[place].take_if(is_filter)));
        }
        self.live -= bucket.len();
        let mut block = Vec::new();
        for other in union(bucket.iter().map(|conjunct| &conjunct.vars).chain([&[var][..].into()])) {
            let Some((order, places)) = self.waiting.get_mut(&other) else { continue };
            while places.pop_if(|place| self.conjuncts[*place].is_none()).is_some() {}
            if places.is_empty() {
                block.push((other, *order));
                self.waiting.remove(&other);
            }
        }
        (block, bucket)
    }
}

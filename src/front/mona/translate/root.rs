//! The program as a whole: its claims under the assertions and the globals' restrictions, and its exports.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::region::Regions;
use super::start::Starts;
use super::state::{Binding, Exported, ThreeValued, Translator};
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::{Limits, Stop};
use crate::base::sorts::{Order, Track};
use crate::front::mona::check::program::{Expr, ExprId, Program, VariableId};
use crate::logic::{Claim, Export, Formula, Kind, Logic, Position, Problem, Reach, Var, Vars, rank, union};
use crate::tree::Region;

/// A problem without its logic.
type Parts = (Vec<Track>, Vec<Region>, Vec<Claim>, Vec<Export>);

pub fn translate(program: &Arc<Program>, limits: &Arc<Limits>) -> Result<Problem, Error> {
    if let Some(reimport) = program.reimports.first() {
        let message = "this import needs the automaton of an earlier export, which has not been built";
        return Err(Error::new(ErrorKind::Unsupported, message, reimport.import.place));
    }
    let mut translator = Translator::new(program, Logic::new(limits), false);
    let (tracks, regions, claims, exports) =
        translator.program().map_err(|reason| Error::stopped(reason, translator.logic.origin))?;
    if let Some(fault) = translator.fault {
        return Err(fault);
    }
    let mut problem =
        Problem { tracks, regions, claims, exports, caveats: translator.caveats, logic: translator.logic };

    let offered = problem.claims.iter().chain(problem.exports.iter().map(|export| &export.claim));
    let (program, limits) = (program.clone(), limits.clone());
    let exported: Vec<_> = problem.exports.iter().map(|export| export.tracks.clone()).collect();
    let as_written = move |logic: &mut Logic| {
        let mut translator = Translator::new(&program, std::mem::replace(logic, Logic::new(&limits)), true);
        let parts = translator.program();
        *logic = translator.logic;
        let (_, _, claims, exports) = parts?;
        let exports = exports.iter().zip(&exported);
        let exports = exports.map(|(export, tracks)| (export.tracks == *tracks).then(|| export.claim.formulas()));
        Ok(claims.iter().map(|claim| Some(claim.formulas())).chain(exports).collect())
    };
    problem.logic.offer_as_written(offered.map(Claim::formulas).collect(), Box::new(as_written));
    Ok(problem)
}

fn takes_automaton(expression: &Expr) -> bool {
    matches!(expression, Expr::Prefix(_) | Expr::Import(..) | Expr::TreeImport(..) | Expr::Export(..))
}

impl<'a> Translator<'a> {
    fn new(program: &'a Program, mut logic: Logic, as_written: bool) -> Translator<'a> {
        let mut regions = Regions::default();
        if let Some(trees) = &program.trees {
            (logic.guide, regions.everywhere) = (Some(trees.guide.clone()), regions.id(&trees.everywhere));
        }
        let intersects = || program.expressions.iter().any(|(it, _)| matches!(it, Expr::Intersection(..)));
        let ranks_matter = program.trees.as_ref().is_some_and(|trees| {
            (!trees.extents.is_empty() || trees.everywhere != *trees.guide.region(0)) && intersects()
        });
        Translator {
            program,
            ranks_matter,
            slots: Vec::new(),
            bindings: vec![Binding::Var(0); program.variables.len()],
            instances: Default::default(),
            expansions: Default::default(),
            whole_automata: Vec::new(),
            takes_automata: false,
            restricts_padding: false,
            met_restrictions: Default::default(),
            names: Default::default(),
            in_default: false,
            named_in_defaults: Vars::new(),
            word: None,
            exports: Vec::new(),
            as_written,
            regions,
            fault: None,
            caveats: Vec::new(),
            logic,
        }
    }

    fn program(&mut self) -> Result<Parts, Stop> {
        let program = self.program;
        for &id in &program.globals {
            self.bindings[id.0 as usize] = Binding::Var(self.declare(id));
        }
        let globals: Vars = (0..program.globals.len() as Var).collect();
        let anchor = program.globals.iter().position(|&id| Some(id) == program.anchor).map(|var| var as Var);
        let word = anchor
            .map(|var| if self.slots[var as usize].order == Order::Second { var } else { self.fresh(Order::Second) });
        self.takes_automata = program.expressions.iter().any(|(expression, _)| takes_automaton(expression));
        if self.takes_automata {
            self.find_whole_automata();
        } else {
            self.whole_automata = vec![false; program.definitions.len()];
            self.word = word;
        }

        let assertions = self.conjunction(&program.assertions, |_| false)?;
        let context = self.pay(ThreeValued { owed: globals.clone(), ..assertions }, |_| true)?;
        let context = self.occurring(context, &globals)?;
        let context = self.restricted(context).defined;
        let free: Vars = globals.into_iter().filter(|&var| Some(var) != anchor).collect();
        let (mut claims, starts) = (Vec::new(), Starts::new(program));
        // Over trees the anchor gets a quantifier, which hides the restrictions in `defined` from the written plan.
        let repeats_restrictions = self.as_written && anchor.is_some() && program.trees.is_some();
        let verifications = program.verifications.iter().map(|(_, formula)| std::slice::from_ref(formula));
        for formulas in [&program.formulas[..]].into_iter().chain(verifications) {
            let meaning = self.conjunction(formulas, |_| false)?;
            let defined = self.logic.and([context.clone(), meaning.defined]);
            let truth = if repeats_restrictions { self.within(&context, meaning.truth) } else { meaning.truth };
            let start = starts.of_claim(formulas);
            claims.push(self.over(&free, anchor.zip(word), false, Claim { defined, truth, start })?);
        }
        for &execution in &program.executions {
            self.formula(execution)?;
        }
        let exports = std::mem::take(&mut self.exports).into_iter().map(|Exported { path, meaning, source }| {
            let occurring = union([&meaning.owed, &meaning.defined.vars, &meaning.truth.vars]);
            let mut vars = union([&occurring, &meaning.exempt]);
            let anchor = anchor.filter(|anchor| vars.contains(anchor));
            vars.retain(|var| Some(*var) != anchor);
            let start = starts.of_formula(source);
            let claim = Claim { defined: meaning.defined, truth: meaning.truth, start };
            let claim = self.over(&vars, anchor.zip(word), true, claim)?;
            let is_tree = |id| program.trees.as_ref().is_some_and(|trees| trees.tree_variables.contains(&id));
            let tree_tracks =
                (0..vars.len()).filter(|&at| self.slots[vars[at] as usize].declaration.is_some_and(is_tree)).collect();
            let occurring = union([&occurring, &self.named_in_defaults]);
            let idle_tracks = (0..vars.len()).filter(|&at| occurring.binary_search(&vars[at]).is_err()).collect();
            let (tracks, regions) = (self.tracks(&vars), self.regions_of(&vars));
            Ok(Export { path, tracks, regions, tree_tracks, idle_tracks, claim })
        });
        let exports = exports.collect::<Result<_, Stop>>()?;
        Ok((self.tracks(&free), self.regions_of(&free), claims, exports))
    }

    /// The formula together with the marked restrictions among the conjuncts of `context`.
    fn within(&mut self, context: &Formula, formula: Formula) -> Formula {
        let restrictions = context.conjuncts().into_iter().filter(|it| matches!(it.kind(), Kind::Restriction(..)));
        self.logic.and(restrictions.chain([formula]))
    }

    /// Over trees, where each of these variables is read.
    fn regions_of(&self, vars: &[Var]) -> Vec<Region> {
        let vars = vars.iter().filter(|_| self.program.trees.is_some());
        vars.map(|&var| self.regions.get(self.slots[var as usize].region)).collect()
    }

    /// Where a name shadows another, the inner one gets a prime.
    fn tracks(&self, vars: &[Var]) -> Vec<Track> {
        let mut taken = FxHashSet::default();
        let track = |&var: &Var| {
            let slot = self.slots[var as usize];
            let mut name = slot.declaration.map_or("v", |id| &self.program.variable(id).name).to_owned();
            while !taken.insert(name.clone()) {
                name.push('\'');
            }
            Track { name, order: slot.order }
        };
        vars.iter().map(track).collect()
    }

    /// The claim with `vars` on its tracks, and without the anchor.
    fn over(
        &mut self,
        vars: &[Var],
        anchor_and_word: Option<(Var, Var)>,
        is_export: bool,
        claim: Claim,
    ) -> Result<Claim, Stop> {
        let mut finish = |formula: Formula| {
            let formula = match anchor_and_word {
                Some((anchor, word)) => self.anchored(formula, anchor, word, is_export)?,
                None => formula,
            };
            Ok(formula.renamed(|var| rank(vars, var)))
        };
        Ok(Claim { defined: finish(claim.defined)?, truth: finish(claim.truth)?, start: claim.start })
    }

    /// Fixes the `allpos` or `lastpos` variable by the word's length, or by the nodes of the tree.
    fn anchored(&mut self, formula: Formula, anchor: Var, word: Var, is_export: bool) -> Result<Formula, Stop> {
        if self.program.trees.is_some() {
            let region = self.regions.get(self.slots[anchor as usize].region);
            return Ok(self.logic.with_all_nodes(formula, anchor, &region));
        }
        let formula = self.logic.confine(&formula, word)?;
        if anchor == word {
            return Ok(formula);
        }
        let is_last = formula.mentions(anchor).then(|| !self.logic.fits(Position::of(anchor).plus(1)));
        let body = self.logic.and(is_last.into_iter().chain([formula.clone()]));
        let inhabited = self.logic.exists(&[(anchor, Order::First)], Reach::Word, body);
        if !is_export || !formula.shape.traits.padding_sensitive {
            return Ok(inhabited);
        }
        // The empty word has no last position, and `prefix` or `import` may have a value there all the same.
        let empty =
            [!self.logic.fits(Position::at(0)), self.logic.exists(&[(anchor, Order::Second)], Reach::Word, formula)];
        let empty = self.logic.and(empty);
        Ok(self.logic.or([inhabited, empty]))
    }

    /// A definition calls only earlier ones, so one pass in order finds all that take a whole automaton.
    fn find_whole_automata(&mut self) {
        let program = self.program;
        for definition in &program.definitions {
            self.whole_automata.push(self.takes_whole_automaton(definition.body));
        }
        let restrictions = (0..program.variables.len() as u32).filter_map(|id| program.restriction_of(VariableId(id)));
        let restrictions: FxHashSet<_> = restrictions.collect();
        self.restricts_padding = restrictions.into_iter().any(|formula| self.takes_whole_automaton(formula));
    }

    fn takes_whole_automaton(&self, formula: ExprId) -> bool {
        let mut pending = vec![formula];
        while let Some(id) = pending.pop() {
            match self.program.expression(id) {
                Expr::Call(callee, _) if self.whole_automata[callee.0 as usize] => return true,
                expression if takes_automaton(expression) => return true,
                expression => pending.extend(expression.operands()),
            }
        }
        false
    }
}

//! Minato and Morreale's irredundant sum of products, given up as soon as it grows too long.

use super::functions::{FALSE, Functions, TRUE};
use crate::base::limits::deeper;
use crate::bdd::Edge;

/// A conjunction of literals: tracks in increasing order, each with its bit.
pub type Cube = Vec<(u32, bool)>;

/// Cubes whose union is the function, unless they take more than so many literals.
pub fn cover(functions: &mut Functions, function: Edge, literals: usize) -> Option<Vec<Cube>> {
    let mut search = Search { functions, path: Cube::new(), cubes: Vec::new(), literals };
    search.between(function, function)?;
    Some(search.cubes)
}

struct Search<'a> {
    functions: &'a mut Functions,
    /// What all further cubes start with.
    path: Cube,
    cubes: Vec<Cube>,
    /// The literals that may still be used.
    literals: usize,
}

impl Search<'_> {
    /// Adds cubes that cover `least` and lie within `most`, and gives their union.
    fn between(&mut self, least: Edge, most: Edge) -> Option<Edge> {
        if least == FALSE {
            return Some(FALSE);
        }
        if most == TRUE {
            self.literals = self.literals.checked_sub(self.path.len())?;
            self.cubes.push(self.path.clone());
            return Some(TRUE);
        }
        let track = self.functions.top(least).min(self.functions.top(most));
        let [least, most] = [least, most].map(|function| self.functions.halves(function, track));

        // Only letters that must not be covered with the track's other value need a literal for it.
        let (mut covered, mut uncovered) = ([FALSE; 2], FALSE);
        for bit in [0, 1] {
            let needy = self.functions.without(least[bit], most[1 - bit]);
            self.path.push((track, bit == 1));
            covered[bit] = deeper(|| self.between(needy, most[bit]))?;
            self.path.pop();
            let rest = self.functions.without(least[bit], covered[bit]);
            uncovered = self.functions.or(uncovered, rest);
        }
        let allowed = self.functions.and(most[0], most[1]);
        let shared = deeper(|| self.between(uncovered, allowed))?;
        let [low, high] = covered.map(|own| self.functions.or(own, shared));
        Some(self.functions.branch(track, low, high))
    }
}

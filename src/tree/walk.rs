//! Going through an example as the tree that it stands for, without recursion.

use super::example::Example;
use super::guide::Guide;

/// One stop of a walk. Every position is entered, and left again after all that lies below it.
#[derive(Clone, Copy)]
pub struct Visit<'a> {
    pub is_leaving: bool,
    /// An index into [`Example::nodes`], or none for an empty subtree.
    pub node: Option<u32>,
    pub space: u32,
    /// The way from the universe's root.
    pub path: &'a [bool],
}

impl Example {
    /// Visits the nodes of one universe and their empty subtrees, the left child first. If `visit` gives `false` on
    /// entering a node, what lies below it is skipped.
    pub fn walk<E>(
        &self,
        guide: &Guide,
        universe: u32,
        mut visit: impl FnMut(Visit) -> Result<bool, E>,
    ) -> Result<(), E> {
        let (mut path, mut stack) =
            (Vec::new(), vec![(false, self.universes[universe as usize], guide.root(universe), None)]);
        while let Some((is_leaving, node, space, step)) = stack.pop() {
            if is_leaving {
                visit(Visit { is_leaving, node, space, path: &path })?;
                path.pop();
                continue;
            }
            path.extend(step);
            stack.push((true, node, space, step));
            if let (true, Some(node)) = (visit(Visit { is_leaving, node, space, path: &path })?, node) {
                let (children, spaces) = (self.nodes[node as usize].children, guide.children(space));
                stack.extend([1, 0].map(|side| (false, children[side], spaces[side], Some(side == 1))));
            }
        }
        Ok(())
    }

    /// For each node, `combine` of its index and of the results for its children. An empty subtree gives the default.
    pub fn fold<T: Copy + Default>(&self, combine: impl Fn(u32, [T; 2]) -> T) -> Vec<T> {
        let mut results: Vec<T> = Vec::with_capacity(self.nodes.len());
        for (index, node) in (0..).zip(&self.nodes) {
            let children = node.children.map(|child| child.map_or_else(T::default, |child| results[child as usize]));
            results.push(combine(index, children));
        }
        results
    }

    /// The number of nodes on a longest way down from a universe's root.
    pub fn height(&self) -> usize {
        let heights = self.fold(|_, [left, right]: [usize; 2]| 1 + left.max(right));
        self.universes.iter().flatten().map(|&root| heights[root as usize]).max().unwrap_or(0)
    }
}

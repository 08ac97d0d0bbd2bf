//! Finds the nodes of a built formula that are worth a name, so that its text stays as small as its graph.

use std::ptr;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::node::Node;
use crate::base::limits::deeper;
use crate::base::tuning::api::LARGEST_COPY;

/// Each node with the number of its uses. Operands come before their users.
pub type Uses<'a> = IndexMap<*const Node, (&'a Node, usize), FxBuildHasher>;

/// The nodes below a root. With `restrictions`, that includes what the variables' restrictions are made of.
pub fn uses_below(root: &Node, restrictions: bool) -> Uses<'_> {
    fn visit<'a>(node: &'a Node, restrictions: bool, uses: &mut Uses<'a>) {
        let is_variable = node.name().is_some();
        if !uses.contains_key(&ptr::from_ref(node)) && (restrictions || !is_variable) {
            for operand in &node.operands {
                deeper(|| visit(operand, restrictions, uses));
                // A restriction is written once for each quantifier over its variable.
                uses[&ptr::from_ref(&**operand)].1 += usize::from(is_variable);
            }
        }
        uses.entry(node).or_insert((node, 0)).1 += 1;
    }
    let mut uses = Uses::default();
    visit(root, restrictions, &mut uses);
    uses
}

/// The nodes that are used more than once and are too large to copy, operands first.
pub fn worth_naming<'a>(uses: &Uses<'a>) -> impl Iterator<Item = &'a Node> {
    let mut sizes = Vec::with_capacity(uses.len());
    uses.values().filter_map(move |&(node, count)| {
        let operands = node.operands.iter().filter_map(|operand| uses.get_index_of(&ptr::from_ref(&**operand)));
        let size = 1 + operands.map(|index| sizes[index]).sum::<usize>();
        let is_named = count > 1 && size > LARGEST_COPY && node.name().is_none();
        sizes.push(if is_named { 1 } else { size });
        is_named.then_some(node)
    })
}

//! The reference solver over trees. Of the product it uses only the checked program and its guide.

mod machine;
mod observe;
mod relations;
mod terms;

pub use machine::TreeMachine;

use super::claims::{self, Machines};
use crate::front::mona::check::program::Program;

pub fn tree_meaning(program: &Program) -> Machines<TreeMachine> {
    let guide = &program.trees.as_ref().expect("the program is in tree mode").guide;
    claims::meaning(program, TreeMachine::explore(guide, |_| Vec::new(), |_| (), |_, _, _| (), |()| Some(true)))
}

//! Names and sorts: from the syntax tree to a checked [`tree::Program`].

pub mod tree;

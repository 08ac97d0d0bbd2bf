//! An example: a finite labelled tree for each universe, and the Booleans.

/// Equal subtrees are stored once, so the tree may be exponentially larger than this list of its nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    /// The label of the top node, where the Booleans are read.
    pub booleans: Vec<Option<bool>>,
    /// The root of each universe that is not empty, as the universes are declared.
    pub universes: Vec<Option<u32>>,
    /// Children come before their parents.
    pub nodes: Vec<ExampleNode>,
    /// The number of nodes of the whole tree, the hat included. It saturates.
    pub size: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExampleNode {
    /// A bit for each track. `None` is a bit that does not matter (MONA's `X`).
    pub label: Vec<Option<bool>>,
    pub children: [Option<u32>; 2],
}

//! The automaton files that generated programs read and write.

/// The file that generated programs export to.
pub const EXPORTED: &str = "exported.dfa";
/// The files that generated programs import, with their texts. The first is three-valued, over a Boolean `c`, a position
/// `p` and a set `S`: it accepts if `p` is in `S`, or if `c` holds and `p` is odd. The second accepts if the word's last
/// position is in `S`, and so notices padding. The third is over trees: it accepts if `S` has a node below `p`, and
/// does not care if `S` has `p` without its left child.
pub const IMPORTED: [(&str, &str); 3] = [
    ("imported.dfa", include_str!("imported.dfa")),
    ("ending.dfa", include_str!("ending.dfa")),
    ("imported.gta", include_str!("imported.gta")),
];

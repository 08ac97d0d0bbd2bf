//! The tuned numbers of tables over trees.

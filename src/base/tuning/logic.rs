//! The tuned numbers of rewriting.

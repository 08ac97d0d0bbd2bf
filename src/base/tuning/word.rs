//! The tuned numbers of tables over words.

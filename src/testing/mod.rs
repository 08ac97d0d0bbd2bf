//! Code that only the tests use: the reference solver, and the properties that the product is held to.

mod derivatives;
pub mod properties;
pub mod reference;

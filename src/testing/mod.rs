//! Code that only the tests use: the reference solver, and the properties that the product is held to.

mod arithmetic;
mod derivatives;
mod expressions;
pub mod properties;
pub mod reference;

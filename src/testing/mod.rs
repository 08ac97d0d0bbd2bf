//! Code that only the tests use: the reference solver, and the properties that the product is held to.

mod arithmetic;
mod built;
mod comparisons;
mod derivatives;
mod expressions;
mod layers;
mod long_shapes;
mod models;
pub mod properties;
pub mod reference;
mod temporal;

//! Formulas through expressions with projection (Traytel and Nipkow): the slow route to a verdict, which shares only
//! the checked program and the search loop with the engine.
//!
//! A letter is a bit mask with one bit a track. A formula becomes two expressions: the words on which it is defined,
//! and those on which it is true.

mod atoms;
mod examples;
mod relations;
mod translate;

pub use examples::least_examples;

//! The front ends: each turns the text of one language into a [`Problem`](crate::logic::Problem).

mod guess;
pub mod input;
pub mod ltlf;
pub mod mona;
pub mod smtlib;

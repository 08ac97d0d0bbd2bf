//! What every layer shares: places in source text, errors, limits, the sorts of variables, and the tuned numbers.

pub mod decode;
pub mod diagnostic;
pub mod error;
pub mod levers;
pub mod limits;
pub mod load;
pub mod machine;
pub mod memory;
pub mod race;
pub mod sorts;
pub mod source;
pub mod span;
pub mod threads;
pub mod tuning;

//! Groups of flags that several commands share. Each turns itself into the library's own settings.

mod decide;
mod engine;
mod limits;
mod reading;
mod units;

pub use decide::Decide;
pub use engine::{Engine, Plan, Strategy};
pub use limits::LimitFlags;
pub use reading::Reading;
pub use units::seconds;

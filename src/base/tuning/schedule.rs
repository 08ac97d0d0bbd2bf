//! The tuned numbers of the scheduler.

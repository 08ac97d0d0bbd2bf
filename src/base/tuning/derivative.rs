//! The tuned numbers of derivatives, subsumption and searches.

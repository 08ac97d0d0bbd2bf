//! Programs on which monaco once differed from MONA or from the reference solver.

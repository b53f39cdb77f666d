//! `odtsim replay` and `odtsim explain`.

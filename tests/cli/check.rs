//! `odtsim check`.

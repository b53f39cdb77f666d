//! Axes, variants and the tables of a sweep.

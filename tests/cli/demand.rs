//! Generated demand and trip files.

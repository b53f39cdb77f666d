//! The offline bound.

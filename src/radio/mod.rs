//! radio.

//! The strategies and the radio, end to end.

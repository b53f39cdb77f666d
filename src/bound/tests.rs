//! The bound against exhaustive search, and against the strategies.

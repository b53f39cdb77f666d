//! Maps and network tables.

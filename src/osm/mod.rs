//! osm.

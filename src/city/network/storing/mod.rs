//! A network in an output folder: as tables, which are read back, and as GeoJSON.

mod geojson;
pub(super) mod stored;
mod stored_rules;

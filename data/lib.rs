//! The files that odtsim carries. `README.md` says where they come from.

/// The built-in network of the paper's district, as CSV.
pub const SOURCES: &str = include_str!("sources.csv");
/// The links between those sources.
pub const LINKS: &str = include_str!("links.csv");

/// The figures' font.
pub const FONT: &[u8] = include_bytes!("fonts/DejaVuSans.ttf");
/// Its bold face.
pub const BOLD_FONT: &[u8] = include_bytes!("fonts/DejaVuSans-Bold.ttf");

//! Charts and maps of a sweep, as SVG and PNG.

mod axis;
mod canvas;
mod charts;
mod figure;
mod font;
mod gallery;
mod mesh;
mod panel;
mod plot;
mod style;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod text;

pub use charts::Snapshot;
pub(crate) use charts::Studio;
pub(crate) use figure::Figure;
pub use gallery::figure_names;
pub(crate) use gallery::hang;

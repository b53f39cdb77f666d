//! The rules of the road, and the graph of headings on which every path obeys them.

pub(super) mod headings;
mod rulebook;
pub(super) mod stopping;
pub(super) mod traffic;

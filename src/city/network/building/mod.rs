//! From a map or tables to a network. `build` takes the steps in order.

mod area;
pub(super) mod build;
mod chains;
mod connected;
mod delays;
mod legal;
mod links;
mod loading;
mod roads;
mod sources;
pub(super) mod spanner;
mod stops;

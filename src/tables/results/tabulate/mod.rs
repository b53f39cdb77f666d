//! Derives a run's tables from its events: a [`Ledger`] adds them up, and [`Tables`] gives the rows.

mod account;
mod costs;
mod energy;
mod essentials;
mod events;
mod ledger;
mod requests;
mod returns;
mod service;
mod tables;
mod waste;

pub use essentials::Essentials;
pub use events::event_rows;
pub use ledger::Ledger;
pub use tables::Tables;

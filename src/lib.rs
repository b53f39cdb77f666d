//! Simulates on-demand transport fleets that coordinate over short-range radio.
//!
//! The library is for adding a strategy. Implement [`Agent`] (decentralised), [`Dispatcher`]
//! (central) or [`Repositioner`] (where empty vehicles go), name it with [`Strategy`], and pass it to
//! [`main_with`] to get the whole `odtsim` command line with your strategy in it.
//! `docs/own-strategy.md` walks through an example.
#![warn(missing_docs)]
#![forbid(unsafe_code)]

// The built-in strategies import the library as a user does.
extern crate self as odtsim;

mod analysis;
mod bound;
mod calibration;
mod check;
mod cli;
mod demand;
mod error;
mod event;
mod figures;
#[doc(hidden)]
pub mod host;
mod input;
mod interface;
mod median;
mod network;
mod osm;
mod pipeline;
mod radio;
mod random;
mod replay;
mod report;
mod results;
mod schedule;
mod sim;
mod spatial;
mod state;
mod store;
mod strategies;
mod units;

pub use cli::main_with;
pub use demand::Request;
pub use interface::{
    Agent, BadSetting, Dispatcher, Fleet, Message, Repositioner, Situation, Spreading,
    StrategySettings, Vehicle,
};
pub use network::{Leg, Network, Position};
pub use radio::Reach;
pub use schedule::{Action, Insertion, Schedule, Stop};
pub use sim::Strategy;
pub use state::{Claim, Habit, Rejected};
pub use units::{Cost, Distance, NodeId, RequestId, Time, VehicleId};

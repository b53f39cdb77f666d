//! Simulates on-demand transport fleets that coordinate over short-range radio.
//!
//! The library is for adding a strategy. Implement [`Agent`] (decentralised), [`Dispatcher`]
//! (central) or [`Repositioner`] (where empty vehicles go), name it with [`Strategy`], and pass it to
//! [`main_with`] to get the whole `odtsim` command line with your strategy in it.
//! A [`Simulation`] steps one run, to test a strategy or to look into it. `docs/own-strategy.md` walks through an example.
#![warn(missing_docs)]

mod cli;
#[doc(hidden)]
pub mod host;
mod pipeline;
mod simulation;

use odtsim_base::{error, input, osm, store, units};
use odtsim_city::{calibration, demand, network};
use odtsim_engine::{event, sim};
use odtsim_findings::{analysis, figures, replay, report};
use odtsim_settings as settings;
use odtsim_tables::{bound, check, results};

pub use cli::main_with;
pub use error::Error;
pub use odtsim_engine::{
    Action, Agent, BadSetting, Battery, Charger, Claim, Cost, Dispatcher, Distance, Estimate,
    Fleet, Habit, Insertion, Leg, Limit, Message, Network, NodeId, Position, Reach, Refusal,
    Rejected, Repositioner, Request, RequestId, Schedule, Situation, Spreading, Stop, Strategy,
    StrategySettings, Time, Vehicle, VehicleId,
};
pub use sim::{Status, VehicleState};
pub use simulation::{Event, Score, Setup, Simulation};

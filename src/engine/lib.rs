//! odtsim's engine, and the interface that a strategy has to it.

mod bits;
pub mod event;
#[warn(missing_docs)]
pub mod interface;
pub mod radio;
#[warn(missing_docs)]
pub mod schedule;
pub mod sim;
pub mod state;

pub use odtsim_base::{error, input, random, store, units};
pub use odtsim_city::{demand, network};

// What `odtsim` exports. The built-in strategies use nothing else.
pub use demand::Request;
pub use interface::{
    Agent, BadSetting, Battery, Dispatcher, Fleet, Message, Repositioner, Situation, Spreading,
    StrategySettings, Vehicle,
};
pub use network::{Charger, Leg, Network, Position};
pub use radio::Reach;
pub use schedule::{Action, Estimate, Insertion, Limit, Refusal, Schedule, Stop};
pub use sim::Strategy;
pub use state::{Claim, Habit, Rejected};
pub use units::{Cost, Distance, NodeId, RequestId, Time, VehicleId};

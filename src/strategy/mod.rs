//! How requests are given to vehicles.
//!
//! A decentralised strategy is an [`Agent`], one to each vehicle, which sees the world only through
//! its [`Vehicle`]. A central one is a [`Dispatcher`], which sees the whole [`Fleet`].

mod agent;
mod auction;
mod central;
mod central_batch;
mod dispatcher;
mod dsa;
mod greedy;
mod knowledge;
mod negotiation;
mod priority;
mod pull_demand;
mod pull_plus;
mod selfish;
mod settings;
mod state;
mod valuation;

pub use agent::{Agent, Message, Vehicle};
pub(crate) use agent::{Letter, Outbox};
pub(crate) use auction::Auction;
pub(crate) use central::Central;
pub(crate) use central_batch::CentralBatch;
pub use dispatcher::{Dispatcher, Fleet};
pub(crate) use dsa::Dsa;
pub(crate) use greedy::Greedy;
pub(crate) use knowledge::{Beliefs, Board, News, Status};
pub(crate) use pull_demand::PullDemand;
pub(crate) use pull_plus::PullPlus;
pub(crate) use selfish::Selfish;
pub(crate) use settings::{MoneySettings, StrategySettings};
pub use state::Rejected;
pub(crate) use state::{Context, Mind, Plan};

//! The interface between the engine and a strategy.
//!
//! A decentralised strategy is an [`Agent`], one to each vehicle, which sees the world only through
//! its [`Vehicle`]. A central one is a [`Dispatcher`], which sees the whole [`Fleet`]. A
//! [`Repositioner`] works beside either, and sees what that one does, as a [`Situation`].

mod agent;
mod charging;
mod cheapest;
mod dispatcher;
mod finder;
mod repositioner;
mod settings;
mod vehicle;

pub use agent::{Agent, Message, Spreading};
pub use charging::Battery;
pub use dispatcher::{Dispatcher, Fleet};
pub(crate) use finder::Finder;
pub(crate) use repositioner::Radio;
pub use repositioner::{Repositioner, Situation};
pub use settings::{BadSetting, StrategySettings};
pub use vehicle::Vehicle;

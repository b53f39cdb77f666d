//! What the engine keeps of a run: each vehicle's plan and beliefs, and the log. A strategy reaches
//! it only through `interface`.

mod battery;
mod board;
mod context;
mod errand;
mod habit;
mod knowledge;
mod log;
mod money;
mod outgoing;
mod plan;
mod status;
mod upkeep;

pub use battery::BatterySpec;
pub(crate) use board::Board;
pub(crate) use context::Context;
pub(crate) use errand::{Errand, Visit};
pub use habit::Habit;
pub(crate) use knowledge::Knowledge;
pub(crate) use log::Log;
pub use log::Measure;
pub(crate) use money::MoneySettings;
pub(crate) use outgoing::{Duty, Note, Outgoing, Packet};
pub use plan::Rejected;
pub(crate) use plan::{Plan, only_in, reject};
pub use status::Claim;
pub(crate) use status::{News, Status};

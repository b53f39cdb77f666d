//! What odtsim makes of its tables: summaries, verdicts, figures, the report and the replay.

pub mod analysis;
pub mod figures;
pub mod replay;
pub mod report;

use odtsim_base::{error, input, random, spatial, store, units};
use odtsim_city::network;
use odtsim_engine::{event, sim};
use odtsim_tables::{check, results};

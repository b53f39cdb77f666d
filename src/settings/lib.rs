//! Reads settings: from a pipeline's TOML and `--set` to checked, typed sections.

mod entries;
mod needs;
mod ranges;
mod sections;
mod shorthands;
mod spelling;
mod strategies;
mod typed;

use odtsim_base::{error, store};
use odtsim_city::{demand, network};
use odtsim_engine::sim;
use odtsim_findings::analysis;
use odtsim_tables::bound;

pub use entries::{Entries, PATH_KEYS, WINDOWS_PATHS, below, ensure_no_control, is_default};
pub use needs::Needs;
pub use ranges::expand_lists;
pub use sections::{PipelineSettings, ensure_distinct};
pub use shorthands::spelt_out;
pub use strategies::{Offered, Strategies};

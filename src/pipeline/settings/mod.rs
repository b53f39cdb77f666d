//! Reads settings: from a pipeline's TOML and `--set` to checked, typed sections.

mod entries;
mod needs;
mod ranges;
mod sections;
mod shorthands;
mod source;
mod spelling;
mod strategies;
mod typed;

pub(super) use entries::{Entries, PATH_KEYS, below, is_default};
pub(super) use needs::Needs;
pub(super) use ranges::expand_lists;
pub(super) use sections::{PipelineSettings, ensure_distinct};
pub(super) use shorthands::spelt_out;
pub(crate) use source::{BuiltIn, Source};
pub(super) use strategies::Offered;
pub(crate) use strategies::Strategies;

//! Charging stations as plain data.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::units::{Distance, NodeId};

/// A charging station. A source has at most one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Charger {
    /// The source at which it stands.
    pub node: NodeId,
    /// What its table calls it, if anything.
    pub name: Option<String>,
    /// How many vehicles it charges at once.
    pub plugs: u32,
    /// Of each plug.
    pub power_kw: f64,
}

impl Charger {
    #[doc(hidden)]
    pub fn new(node: NodeId, name: Option<String>, plugs: u32, power_kw: f64) -> Self {
        Self { node, name, plugs, power_kw }
    }
}

#[derive(Debug, Default)]
pub(super) struct Chargers {
    /// In order of node.
    pub list: Vec<Charger>,
    /// By set of travel times, and then by heading, as far as asked for: how far the nearest is.
    pub nearest: Vec<OnceLock<Vec<OnceLock<Distance>>>>,
}

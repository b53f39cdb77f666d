//! Tests of the demand stage, on the built-in network.

mod files;
mod generated;
mod history;
mod long_files;
mod scaling;
mod times;

use std::sync::LazyLock;

use serde_json::Value;

use super::{Demand, DemandSettings, Request, ServiceSettings};
use crate::error::Result;
use crate::network::{self, Built};
use crate::units::Time;

const TICK: Time = Time(5000);

static DISTRICT: LazyLock<Built> =
    LazyLock::new(|| network::build(&Default::default(), &Default::default(), TICK).unwrap());

fn fixture(name: &str) -> String {
    format!("{}/../../tests/fixtures/demand/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn prepare(settings: Value, ticks: Option<u32>) -> Result<Demand> {
    let settings: DemandSettings = serde_json::from_value(settings).unwrap();
    settings.validate()?;
    Demand::prepare(&settings, &ServiceSettings::default(), &DISTRICT, TICK, ticks)
}

fn requests(settings: Value, ticks: Option<u32>, seed: u64) -> Vec<Request> {
    prepare(settings, ticks).unwrap().requests(&DISTRICT.network, seed)
}

#[track_caller]
fn assert_refused(demand: Result<Demand>, words: &str) {
    let message = demand.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

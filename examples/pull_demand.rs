//! Compiles the source of the built-in strategies outside the library, and adds its Pull-demand as
//! `my-pull-demand`. To change a built-in strategy, start from a copy of `src/strategies/`.
//!
//!     cargo run --release --example pull_demand -- run paper --out notebooks-out/mine \
//!         --set 'sweep.strategies=["pull-demand", "my-pull-demand"]' \
//!         --set strategy.my-pull-demand.bundle_size=3

use std::process::ExitCode;

use odtsim::Strategy;

#[expect(dead_code, reason = "only one of the strategies is added")]
#[path = "../src/strategies"]
mod strategies {
    mod appraisal;
    mod central;
    mod company;
    pub(crate) mod decentral;
    mod foresight;
    mod idle;
    mod quote;
    mod valuation;
}

use strategies::decentral::pull_demand::{PullDemand, PullDemandSettings};

fn main() -> ExitCode {
    let mine =
        Strategy::agent_with("my-pull-demand", PullDemandSettings::default(), PullDemand::new);
    odtsim::main_with([mine])
}

//! The sections `[strategy.NAME]`, and the shorthands for their keys.

use serde_json::{Value, json};

use crate::helpers::Sandbox;

const ALL: &str = "sweep={ fleet_sizes = [8], seeds = [1000, 1001], strategies = ['selfish', 'greedy', \
    'auction', 'pull-demand', 'pull-plus', 'pull-local', 'dsa', 'mgm2', 'cbba', 'central', 'central-batch'] }";

/// So that vehicles often have a choice of requests.
const BUSY: [&str; 2] = ["demand.model=poisson", "demand.rate_per_hour=2000"];

/// The strategies whose runs have another id, and those that drive otherwise, with these settings.
fn changed_by(sets: &[&str]) -> [Vec<Value>; 2] {
    let sandbox = Sandbox::new();
    let [before, after] = [&[], sets].map(|sets| {
        sandbox.stage("simulate", "paper", &[&[ALL], &BUSY[..], sets].concat()).succeeds();
        ["run_id", "distance_km"].map(|name| sandbox.column("out/runs.parquet", name))
    });
    let names = sandbox.column("out/runs.parquet", "strategy");
    [0, 1].map(|column| {
        let differing = (0..names.len()).filter(|&run| before[column][run] != after[column][run]);
        let mut changed: Vec<_> = differing.map(|run| names[run].clone()).collect();
        changed.dedup();
        changed
    })
}

#[test]
fn a_setting_changes_only_the_runs_of_the_strategies_that_have_it() {
    for (set, strategies) in [
        ("strategy.greedy.expire_ticks=3", json!(["greedy"])),
        ("strategy.expire_ticks=3", json!(["greedy", "auction", "pull-demand"])),
        ("strategy.time_weight_m_per_s=0", json!(["pull-plus", "pull-local", "central-batch"])),
        ("strategy.trade_up=false", json!(["pull-plus", "pull-local"])),
        ("strategy.dsa_probability=0", json!(["dsa"])),
        ("strategy.pull-demand.bundle_size=2", json!([])),
    ] {
        assert_eq!(json!(changed_by(&[set])), json!([strategies, strategies]), "{set}");
    }
}

#[test]
fn the_later_spelling_wins_and_within_one_file_the_full_one() {
    let sandbox = Sandbox::new();
    sandbox.write("p.toml", "strategy.pull-plus.bundle_size = 4\nstrategy.bundle_size = 3");
    let sizes = |sets: &[&str]| {
        sandbox.stage("network", "p.toml", sets).succeeds();
        let scenario = &sandbox.metadata("out/network/links.parquet")["scenarios"][0];
        let size = |name| scenario["settings"]["strategy"][name]["bundle_size"].as_u64().unwrap();
        ["pull-demand", "pull-plus", "cbba"].map(size)
    };
    assert_eq!(sizes(&[]), [3, 4, 3]);
    assert_eq!(sizes(&["strategy.bundle_size=1"]), [1, 1, 3]);
    assert_eq!(sizes(&["strategy.bundle_size="]), [2, 2, 3]);
    assert_eq!(sizes(&["strategy.pull-demand.bundle_size=1"]), [1, 4, 3]);
    assert_eq!(sizes(&["strategy.pull-demand.bundle_size="]), [2, 4, 3]);
    assert_eq!(sizes(&["sweep.axes.strategy.bundle_size=[1,2]"]), [1, 1, 3]);
}

#[test]
fn an_error_names_the_key_as_it_was_typed() {
    let sandbox = Sandbox::new();
    let axis = "sweep.axes.strategy.swaps=[true,false]";
    for (sets, words) in [
        (&["strategy.batch_effort=99999"][..], "`strategy.batch_effort` cannot be 99999"),
        (&["strategy.batch_effort=many"], "set `strategy.batch_effort` to a whole number"),
        (&["strategy.priority=neerest"], "did you mean `nearest`"),
        (&["strategy.pull-demand.bundle_size=9"], "`strategy.pull-demand.bundle_size` cannot be 9"),
        (&["strategy.greedy.swaps=false"], "choose a key of [strategy.greedy]"),
        (&[axis, "strategy.pull-demand.swaps=true"], "the axis `strategy.swaps` varies it"),
    ] {
        sandbox.small("simulate", sets).fails_with(&[words]);
    }
}

#[test]
fn a_setting_that_a_strategy_inherits_gets_the_usual_errors() {
    let key = "`strategy.pull-local.offers`";
    for (value, remedy) in [("abc", "a whole number"), ("0", "from 1 to 100")] {
        let set = format!("strategy.pull-local.offers={value}");
        let sets = ["sweep.strategies=pull-local", "strategy.pull-local.hops=2", &set];
        Sandbox::new().small("simulate", &sets).fails_with(&[key, remedy]);
    }
}

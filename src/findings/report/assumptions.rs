//! The settings that shape the results most, beside what the paper says of each.

use serde_json::Value;

use crate::analysis::{Entry, Sweep, Table, distinct, plain, setting};

const UNSAID: &str = "not given";
const MOST_VALUES: usize = 12;

/// The key, its meaning, and the paper's value.
type Assumption = (&'static str, &'static str, &'static str);

const LINKS: &[Assumption] = &[
    ("network.sources", "Places where requests start and end", "20"),
    ("network.links", "Directed links between them", "75"),
    ("network.point_spacing_m", "Distance driven in a tick", "40"),
];
const STREETS: &[Assumption] = &[("time.tick_s", "Time between decisions", UNSAID)];
const PAPER_DEMAND: &[Assumption] = &[
    ("demand.probability", "Chance of a new request in a tick", "0.5"),
    ("demand.lead_max_ticks", "Latest opening of a pickup window, l", UNSAID),
    ("demand.window_max_ticks", "Longest pickup window, u", UNSAID),
];
const OTHER_DEMAND: &[Assumption] = &[
    ("demand.file", "Trip file", "none"),
    ("service.max_wait_s", "Longest wait for a pickup", UNSAID),
];
const ALWAYS: &[Assumption] = &[
    ("time.ticks", "Length of a run", "200"),
    ("measures.served", "When a request counts as served", UNSAID),
    ("service.max_detour", "Longest detour, as a share of the direct time", UNSAID),
    ("service.boarding_s", "Time to board", UNSAID),
    ("fleet.seats", "Seats in a vehicle", UNSAID),
    ("fleet.pooling", "Whether rides are shared", "only in its examples"),
    ("fleet.idle", "What a vehicle does with nothing to serve", "maraud"),
    ("fleet.cost_per_unit", "Cost of driving a unit of distance", "1"),
    ("money.base_fare", "Fixed part of a fare", "1.5"),
    ("money.fare_per_unit", "Fare for a unit of direct distance", "2"),
    ("money.distance_unit_m", "That unit of distance", UNSAID),
    ("radio.range_m", "Radio range, in a straight line", "250"),
    ("radio.loss", "Chance that a transmission is missed", UNSAID),
    ("radio.sources_relay", "Whether sources pass messages on", UNSAID),
    ("strategy.pull-demand.priority", "Order of a vehicle's queue", "cheapest"),
    ("strategy.pull-demand.expire_ticks", "How long a bid stays open", UNSAID),
    ("strategy.pull-demand.bundle_size", "Most requests in one pull, k", UNSAID),
];

pub(super) fn assumptions(sweep: &Sweep) -> Table {
    let scenarios = sweep.scenario_ids().map(|id| &sweep.scenario(id).settings);
    let is_links = |settings: &Value| setting(settings, "network.kind") == "links";
    let is_paper = |settings: &Value| {
        setting(settings, "demand.model") == "paper" && setting(settings, "demand.file").is_null()
    };
    let groups = [
        (LINKS, &is_links as &dyn Fn(&Value) -> bool),
        (STREETS, &|settings| !is_links(settings)),
        (PAPER_DEMAND, &is_paper),
        (OTHER_DEMAND, &|settings| !is_paper(settings)),
        (ALWAYS, &|_| true),
    ];
    let mut rows = Vec::new();
    for (group, applies) in groups {
        for &(key, meaning, paper) in group {
            let concerned = scenarios.clone().filter(|settings| applies(settings));
            let values = distinct(concerned.map(|settings| brief(setting(settings, key))));
            let here = match values.len() {
                0 => continue,
                1..=MOST_VALUES => values.join(", "),
                many => format!("{many} values"),
            };
            rows.push([key, meaning, &here, paper].map(Entry::text).into());
        }
    }
    Table::new(
        "Where the paper gives no value, ours is an assumption",
        &["Setting", "Meaning", "In this sweep", "In the paper"],
        rows,
    )
}

fn brief(value: &Value) -> String {
    value.as_array().map_or_else(|| plain(value), |items| format!("a list of {}", items.len()))
}

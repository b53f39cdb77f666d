//! Warnings for a planner: which inputs of a city are made up, so that its numbers are too.

use serde_json::Value;

use super::sweep::setting;
use crate::network::Layout;
use crate::units::{Distance, Time};

/// For one scenario. The paper's links are an abstraction, which nobody takes for a city.
pub fn realism_warnings(settings: &Value, layout: &Layout) -> Vec<String> {
    let is_set = |key| !setting(settings, key).is_null();
    if setting(settings, "network.kind") != "streets" {
        return Vec::new();
    }
    let demand = match (is_set("demand.file"), is_set("demand.od_table")) {
        (true, _) => None,
        (_, true) => Some(
            "The number of trips and their times are invented: demand.od_table says only where they go. Set demand.rate_per_hour from counts, or demand.file to recorded trips.",
        ),
        _ => Some(
            "The demand is invented: trips are drawn at random, so no fleet size here is advice for this city. Set demand.file to recorded trips, or demand.od_table to known flows.",
        ),
    };
    let fitted =
        ["network.calibrate", "network.times", "network.hourly_factors", "network.speed_m_per_s"];
    let speeds = (!fitted.into_iter().any(is_set)).then(|| {
        let length: Distance = layout.edges.iter().map(|edge| edge.length).sum();
        let time: Time = layout.edges.iter().map(|edge| edge.duration).sum();
        let (source, remedy) = match is_set("map.osm") {
            true => ("speed limits, with no traffic", "network.hourly_factors"),
            false => ("the network's files", "network.times"),
        };
        format!(
            "The speeds are not calibrated: they come from {source}, and average {:.1} km/h. Slower traffic needs more vehicles. Set network.calibrate to recorded rides, or else {remedy} or network.speed_m_per_s.",
            length.km() / time.seconds() * 3600.0
        )
    });
    demand.map(str::to_owned).into_iter().chain(speeds).collect()
}

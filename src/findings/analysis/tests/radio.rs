//! The warning about the channel, and the findings on its capacity and on infrastructure.

use serde_json::json;

use super::Made;
use crate::analysis::{Study, channel_warning, findings};

/// At each value of the axis, the QoS of pull-local. A dispatcher serves 90% throughout.
fn found(study: Study, key: &str, noise: f64, steps: &[(u32, f64)]) -> String {
    let mut made = Made::default();
    made.report.study = Some(study);
    for &(value, qos) in steps {
        made = made.scenario(None, &[(key, json!(value))], json!({}));
        made = made.runs("pull-local", &[16], noise, |_| (qos, 2.0 * qos));
        made = made.runs("central-batch", &[16], 0.0, |_| (90.0, 180.0));
    }
    findings(&made.sweep(), &[], &[])[0].findings.join("\n")
}

#[test]
fn the_infrastructure_needed_is_the_least_from_which_service_stays_near() {
    let steps = [(400, 90.0), (0, 20.0), (50, 88.0), (100, 86.0), (200, 87.5)];
    let needed = |noise, steps| found(Study::Infrastructure, "units", noise, steps);
    assert_eq!(
        needed(0.0, &steps[..]),
        "Along units, pull-local gets there from 200 on (-2.5 [-2.5, -2.5] points)."
    );
    assert!(needed(1.0, &steps[..]).ends_with("the intervals show that only from 400."));
    assert!(needed(1.0, &steps[1..]).ends_with("which the intervals do not confirm."));
    assert!(needed(0.0, &steps[1..4]).contains("does not get there: at 100 its gap is -4.0"));
}

#[test]
fn the_capacity_needed_is_measured_against_the_widest_channel() {
    let steps = [(1, 40.0), (3, 58.0), (6, 60.0)];
    assert_eq!(
        found(Study::Capacity, "radio.capacity_mbit_s", 0.0, &steps),
        "pull-local stays within 3 points of its QoS at 6 Mbit/s from 3 on (-2.0 [-2.0, -2.0] \
         points). At 1, its profit differs by -40.0 [-40.0, -40.0]."
    );
}

#[test]
fn only_an_unlimited_radio_that_a_real_channel_would_not_carry_gets_a_warning() {
    let warning = |capacity: Option<f64>, load: f64| {
        let settings = json!({"radio": {"capacity_mbit_s": capacity}});
        let mut made = Made::default().scenario(None, &[], settings);
        made = made.runs("pull-demand", &[4, 16], 0.0, |_| (50.0, 0.0));
        for run in &mut made.runs {
            run.channel_load_p95 = Some(if run.fleet_size == 16 { load } else { 0.1 });
        }
        channel_warning(&made.sweep())
    };
    assert_eq!(warning(None, 0.67), None);
    assert_eq!(warning(Some(6.0), 0.9), None);
    assert!(warning(None, 0.9).unwrap().contains("pull-demand with 16 vehicles needs 90% of it."));
    assert!(warning(None, 4.2).unwrap().contains("needs 4.2 times all of it."));
}

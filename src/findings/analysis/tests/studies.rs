//! The findings of each study.

use serde_json::json;

use super::Made;
use crate::analysis::{
    Detail, Entry, Estimate, ReportSettings, Section, Study, contests, dimensions, findings,
};
use crate::results::{BoundRow, Outcome};

fn found(mut made: Made, study: Option<Study>) -> Vec<Section> {
    made.report.study = study;
    findings(&made.sweep(), &[], &[])
}

fn texts(row: &[Entry]) -> Vec<&str> {
    row.iter().map(Entry::as_str).collect()
}

fn flat(made: Made, strategies: &[(&str, f64, f64)]) -> Made {
    strategies
        .iter()
        .fold(made, |made, &(name, qos, qob)| made.runs(name, &[16], 0.0, |_| (qos, qob)))
}

#[test]
fn the_gain_is_split_between_planning_and_pulling() {
    let strategies = [("greedy", 60.0, 50.0), ("auction", 66.0, 65.0), ("pull-demand", 67.0, 70.0)];
    let gain = &found(flat(Made::plain(), &strategies), Some(Study::Paper))[1];
    assert!(gain.findings[0].ends_with(
        "+15.0 [+15.0, +15.0] of that profit, and the pull protocol +5.0 [+5.0, +5.0]."
    ));
    assert_eq!(texts(&gain.tables[0].rows[0])[1..3], ["+6.0 [+6.0, +6.0]", "+15.0 [+15.0, +15.0]"]);
}

fn contest(challenger: (f64, f64), yardstick: f64, messages: u64) -> Made {
    let strategies = [
        ("pull-demand", 70.0, 100.0),
        ("central-batch", 80.0, yardstick),
        ("pull-plus", challenger.0, challenger.1),
    ];
    let settings = json!({"strategy": {"regret": true}, "radio": {"range_m": 250}});
    let mut made = flat(Made::default().scenario(Some("district"), &[], settings), &strategies);
    made.runs.iter_mut().skip(20).for_each(|run| run.messages = messages);
    made
}

#[test]
fn the_challenger_closes_a_share_only_of_a_clear_gap() {
    let cases = [
        (contest((71.0, 112.0), 120.0, 2000), "60 [60, 60]"),
        (contest((71.0, 108.0), 120.0, 2000), "40 [40, 40]"),
        (contest((71.0, 130.0), 120.0, 2000), "100 [100, 100]"),
        (contest((71.0, 112.0), 100.0, 2000), "no clear gap"),
        (contest((71.0, 92.0), 90.0, 2000), "gap is negative"),
    ];
    for (made, share) in cases {
        assert_eq!(found(made, Some(Study::Challenger))[0].tables[0].rows[0][4].as_str(), share);
    }
    assert_eq!(
        found(contest((69.0, 112.0), 120.0, 2100), Some(Study::Challenger))[0].findings,
        [
            "central-batch clearly earns more than pull-demand in 1 of 1 case.",
            "There, pull-plus closes 60% of that gap.",
            "It gains -1.0 points of QoS on pull-demand, and sends 2.10 times its messages.",
        ]
    );
}

#[test]
fn an_ablation_borrows_its_rivals_only_from_a_scenario_like_it() {
    let mut made = contest((71.0, 112.0), 120.0, 1500);
    for (name, range) in [("no regret", 250), ("long range", 900)] {
        let settings = json!({"strategy": {"regret": false}, "radio": {"range_m": range}});
        made = flat(made.scenario(Some(name), &[], settings), &[("pull-plus", 70.0, 105.0)]);
    }
    assert_eq!(contests(&made.sweep()).len(), 2);
    let section = &found(made, Some(Study::Challenger))[0];
    let ablation = texts(&section.tables[2].rows[0]);
    assert_eq!(ablation[..4], ["no regret", "16", "-7.0 [-7.0, -7.0]", "25 [25, 25]"]);
    assert!(section.findings.last().unwrap().starts_with("long range is left out"));
}

#[test]
fn the_gap_study_tells_an_optimum_from_a_bound() {
    for (exact, heading) in
        [(10, "Share of the offline optimum"), (9, "Share of the offline upper bound")]
    {
        let mut made =
            flat(Made::plain(), &[("greedy", 60.0, 50.0), ("central-batch", 70.0, 80.0)]);
        made.bounds.extend((0..10).map(|seed| BoundRow {
            scenario_id: 0,
            fleet_size: 16,
            seed,
            requests: 100,
            served_bound: 80,
            profit_bound: 200.0,
            served_is_optimum: true,
            profit_is_optimum: seed < exact,
            served_found: 80,
            profit_found: if seed < exact { 200.0 } else { 190.0 },
        }));
        let sections = found(made, Some(Study::Gap));
        assert_eq!(sections[0].heading, heading);
        let shares = texts(&sections[0].tables[0].rows[0]);
        assert_eq!(shares, ["16", "greedy", "75.0 [73.4, 76.6]", "25.0 [24.4, 25.6]"]);
        assert_eq!(sections[1].tables[0].rows[0][3].as_str(), "-30.0 [-30.0, -30.0]");
    }
}

#[test]
fn each_axis_is_compared_with_the_others_held_fixed() {
    let mut made = Made::default();
    made.metadata.settings = json!({"radio": {"range_m": 250.0}, "fleet": {"pooling": true}});
    for (range, pooling) in [(250, false), (250, true), (50, false), (50, true)] {
        let axes = [("radio.range_m", json!(range)), ("fleet.pooling", json!(pooling))];
        let qob = f64::from(range) * if pooling { 0.2 } else { 0.1 };
        made = flat(made.scenario(None, &axes, json!({})), &[("greedy", 60.0, qob)]);
    }
    assert_eq!(made.sweep().main, 1);
    assert_eq!(dimensions(&made.sweep()).len(), 2);
    let sections = found(made, None);
    let changes = |index: usize| -> Vec<_> {
        sections[index].tables[0]
            .rows
            .iter()
            .map(|row| (row[0].as_str(), &row[3].as_str()[..5]))
            .collect()
    };
    let along_range = [
        ("50 to 250 (fleet.pooling = false)", "+20.0"),
        ("50 to 250 (fleet.pooling = true)", "+40.0"),
    ];
    assert_eq!(changes(0), along_range);
    assert_eq!(changes(1)[0], ("false to true (radio.range_m = 250)", "+25.0"));
}

#[test]
fn a_claim_survives_only_if_it_holds_in_every_variant() {
    let mut made = Made::default();
    for (name, lead) in [("as set", 0.0), ("other", 9.0)] {
        made = made.scenario(Some(name), &[], json!({}));
        made = made.runs("greedy", &[4, 8], 0.0, |n| (n, n));
        made = made.runs("pull-demand", &[4, 8], 0.0, |n| (2.0 * n - 4.0 + lead, 2.0 * n - 4.0));
    }
    let finding = &found(made, Some(Study::Sensitivity))[0].findings[0];
    assert!(finding.contains("Hold in all: 3. Hold in some and fail in others: 2."), "{finding}");
}

#[test]
fn the_focus_is_the_nearest_size_or_the_middle_one() {
    let focus = |focus_fleet_size| {
        ReportSettings { focus_fleet_size, ..ReportSettings::default() }.focus_among(&[80, 20, 40])
    };
    assert_eq!([None, Some(20), Some(70)].map(focus), [Some(40), Some(20), Some(80)]);
}

#[test]
fn each_strategy_gets_the_cause_that_loses_it_the_most() {
    use Outcome::{NeverHeard, NoFeasibleVehicle, OnBoard, Served, StillWaiting};
    let outcomes: [(&str, &[(Outcome, f64)]); 5] = [
        ("deaf", &[(Served, 16.0), (NeverHeard, 70.0), (NoFeasibleVehicle, 14.0)]),
        ("lonely", &[(Served, 40.0), (NoFeasibleVehicle, 60.0)]),
        ("slow", &[(Served, 84.0), (NeverHeard, 6.0), (StillWaiting, 5.0), (OnBoard, 5.0)]),
        ("busy", &[(Served, 91.0), (NoFeasibleVehicle, 9.0)]),
        ("central", &[(Served, 92.0), (NoFeasibleVehicle, 8.0)]),
    ];
    let made = flat(Made::plain(), &outcomes.map(|(name, shares)| (name, shares[0].1, 0.0)));
    let details = outcomes.map(|(strategy, shares)| Detail {
        strategy,
        outcomes: shares
            .iter()
            .map(|&(outcome, share)| (outcome, Estimate::exact(share)))
            .collect(),
        ..Detail::default()
    });
    let found = findings(&made.sweep(), &details, &[]).pop().unwrap().findings;
    let expected = [
        "heard of them in time: of all requests, 70.0% under deaf. Try a longer radio.range_m",
        "a dispatcher loses far fewer: of all requests, 60.0% under lonely. Try a longer radio",
        "the run ended first: of all requests, 10.0% under slow. Try measures.served",
        "9.0% under busy and 8.0% under central. Try more vehicles, a longer service.max_wait_s",
    ];
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(text, part)| text.contains(part)), "{found:#?}");
}

#[test]
fn an_end_of_the_swept_range_is_no_peak() {
    let sizes = [4, 8, 12];
    let made =
        Made::plain()
            .runs("rising", &sizes, 0.0, |n| (n, n))
            .runs("falling", &sizes, 0.0, |n| (n, -n));
    let made = made.runs("peaked", &sizes, 0.0, |n| (n, -(n - 8.0).abs()));
    let said = findings(&made.sweep(), &[], &[])[0].findings[2..].join("\n");
    assert_eq!(
        said,
        "The most profitable fleet size is 8 for peaked.\n\
         No peak of profit was found for falling: it is highest at the smallest fleet that ran, 4. Add smaller ones to sweep.fleet_sizes.\n\
         No peak of profit was found for rising: it is highest at the largest fleet that ran, 12. Add larger ones to sweep.fleet_sizes."
    );
}

#[test]
fn no_setting_is_advised_that_is_on_already_or_does_not_apply() {
    let advice = |settings, outcome, has_own_windows| {
        let made = flat(Made::default().scenario(None, &[], settings), &[("central", 90.0, 0.0)]);
        let outcomes = [(outcome, Estimate::exact(10.0))].into();
        let detail = Detail { strategy: "central", outcomes, ..Detail::default() };
        let mut sweep = made.sweep();
        sweep.has_own_windows = has_own_windows;
        let found = findings(&sweep, &[detail], &[]).pop().unwrap().findings.remove(0);
        found.split_once("Try ").unwrap().1.to_owned()
    };
    let on = json!({"fleet": {"pooling": true, "idle": "rebalance"}, "radio": {"loss": 0.5}});
    assert_eq!(
        advice(json!({}), Outcome::NoFeasibleVehicle, false),
        "more vehicles, a longer service.max_wait_s, fleet.pooling or fleet.idle = rebalance."
    );
    assert_eq!(
        advice(on.clone(), Outcome::NoFeasibleVehicle, true),
        "more vehicles or longer pickup windows in the trip file."
    );
    assert_eq!(advice(on, Outcome::ClaimedAndMissed, false), "a longer service.max_wait_s.");
}

#[test]
fn the_shortfall_is_split_into_hearing_standing_idle_and_deciding() {
    let mut made = Made::default();
    for (range, idle, agents, dispatcher) in [
        (250, "rebalance", 120.0, 200.0),
        (250, "park", 70.0, 150.0),
        (30_000, "rebalance", 170.0, 200.0),
        (30_000, "park", 140.0, 150.0),
    ] {
        let axes = [("radio.range_m", json!(range)), ("fleet.idle", json!(idle))];
        let both = [("pull-plus", agents / 4.0, agents), ("central-batch", 50.0, dispatcher)];
        made = flat(made.scenario(None, &axes, json!({})), &both);
    }
    let sections = found(made, Some(Study::Shortfall));
    let means = |section: &Section, column: usize| -> Vec<_> {
        let mean = |row: &Vec<Entry>| row[column].as_str().split(' ').next().unwrap().to_owned();
        section.tables[0].rows.iter().map(mean).collect()
    };
    assert_eq!(means(&sections[0], 2), ["+25.0", "+10.0", "+5.0", "+40.0"]);
    assert_eq!(means(&sections[1], 3), ["60.0", "46.7", "85.0", "93.3"]);
}

//! The verdict on further seeds, the seeds that it needs, and the search for a reading.

use serde_json::json;

use super::Made;
use super::claims::{Truth, greedy, pull, world};
use crate::analysis::studies::best_reading;
use crate::analysis::{
    Entry, Study, Verdict, findings, latin_hypercube, levels, verdict_overview, verdict_rows,
};

#[test]
fn the_decisive_verdict_comes_first_and_an_open_claim_says_so() {
    let (own, mut further) = (world(pull, greedy, 40.0), world(pull, greedy, 0.05));
    further.runs.retain(|run| run.seed < 8);
    let sweep = own.sweep().with_verdict_runs(&further.runs);
    let overview = verdict_overview(&sweep);
    assert_eq!(overview.heading, "Verdict on the paper's claims, on 8 seeds");
    assert!(overview.findings[0].ends_with("claims 1, 2, 3, 4, 5, 6, 7 and 8 hold."));
    assert!(overview.findings[3].ends_with("on 10 seeds leaves 9 of these 16 verdicts open."));
    let row: Vec<_> = overview.tables[0].rows[0][2..].iter().map(Entry::as_str).collect();
    assert_eq!(row, ["holds", "not tested", "still open", "not tested"]);
    let advice =
        |made: &Made| verdict_overview(&made.sweep()).findings.concat().contains("verdict_seeds");
    assert!(advice(&own) && !advice(&further));
    let seeds: Vec<_> = verdict_rows(&sweep).iter().map(|row| row.seeds).collect();
    assert_eq!(seeds, [[8; 16], [10; 16]].concat());
}

#[test]
fn the_seeds_needed_are_those_of_the_size_that_varies_most() {
    let mut made = Made::plain().runs("greedy", &[4, 8], 0.0, |_| (50.0, 0.0));
    made = made.runs("pull-demand", &[4], 1.5, |_| (50.0, 0.0));
    made = made.runs("pull-demand", &[8], 3.0, |_| (50.0, 0.0));
    made.report.study = Some(Study::Power);
    // Ten leads of ±3 have a variance of 10, and (1.96 + 1.2816)² × 10 / 0.5² is 420.3.
    let found = &findings(&made.sweep(), &[], &[])[0].findings;
    assert!(found[0].ends_with("at 8 vehicles, with a standard deviation of 3.16 points."));
    assert!(found[1].starts_with("It takes 421 seeds"), "{found:?}");
}

/// The paper is right in the second scenario only.
fn sample_of_readings() -> Made {
    let sizes: Vec<_> = (4..=36).step_by(2).collect();
    let wrong: Truth = |n| (pull(n).0 + 10.0, pull(n).1);
    let mut made = Made::default();
    made.report.study = Some(Study::Assumptions);
    for (window, pooling, truth) in [(40, true, wrong), (5, true, pull), (5, false, wrong)] {
        let axes = [("window", json!(window)), ("pooling", json!(pooling))];
        made = made.scenario(None, &axes, json!({})).runs("greedy", &sizes, 0.05, greedy);
        made = made.runs("pull-demand", &sizes, 0.05, truth);
    }
    made
}

#[test]
fn each_value_of_an_assumption_has_the_verdicts_of_its_readings() {
    let made = sample_of_readings();
    let held: Vec<_> = levels(&made.sweep(), "greedy")
        .iter()
        .map(|level| {
            let seventh = &level.verdicts[6];
            format!("{} {}/{}", level.value, Verdict::Holds.count_in(seventh), seventh.len())
        })
        .collect();
    assert_eq!(held, ["5 1/2", "40 0/1", "false 0/1", "true 1/2"]);
}

#[test]
fn the_best_reading_is_confirmed_only_by_seeds_that_did_not_choose_it() {
    let made = sample_of_readings();
    assert_eq!(best_reading(&made.sweep()).unwrap().scenario, 1);
    for (first_seed, expected) in [(100, "had no part in choosing it"), (7, "3 of them helped")] {
        let mut further = world(|n| (pull(n).0 + 3.0, pull(n).1), greedy, 0.05).runs;
        further.iter_mut().for_each(|run| (run.scenario_id, run.seed) = (1, run.seed + first_seed));
        let sections = findings(&made.sweep().with_verdict_runs(&further), &[], &[]);
        assert!(sections[0].findings[0].contains("all eight claims hold in 1, and 2 have"));
        let confirmed = &sections[1].findings[0];
        assert!(confirmed.contains(expected) && confirmed.contains("claim 2 does not hold"));
    }
}

#[test]
fn a_latin_hypercube_takes_each_value_equally_often_and_mixes_the_axes() {
    let points = latin_hypercube(&[2, 3, 60, 2], 60);
    for (axis, length) in [(0, 2), (1, 3), (2, 60)] {
        let count = |value| points.iter().filter(|point| point[axis] == value).count();
        assert!((0..length).all(|value| count(value) == 60 / length));
    }
    assert!((18..=42).contains(&points.iter().filter(|point| point[0] == point[3]).count()));
    assert_eq!(latin_hypercube(&[2, 2], 100).len(), 4);
}

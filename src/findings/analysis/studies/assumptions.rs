//! Whether any reading of the paper makes all its claims hold. A *reading* is one scenario of a
//! sample of our assumptions, with one of the two rivals in the part of the paper's greedy.

use std::cmp::Reverse;

use serde_json::Value;

use super::paper::{entry, outcome};
use crate::analysis::claims::{CLAIMS, RIVALS, judge};
use crate::analysis::prose::{Entry, Section, Table, counted};
use crate::analysis::sweep::{Sweep, distinct, plain};
use crate::analysis::verdict::Verdict;

const MOST_LISTED: usize = 10;

pub(in crate::analysis) struct Reading {
    pub scenario: u32,
    rival: &'static str,
    /// By claim.
    verdicts: Vec<Verdict>,
}

/// The readings in which one assumption has one value.
pub(crate) struct Level {
    pub key: String,
    pub value: String,
    /// For each claim, its verdict in each of those readings.
    pub verdicts: Vec<Vec<Verdict>>,
}

impl Reading {
    fn count(&self, verdict: Verdict) -> usize {
        verdict.count_in(&self.verdicts)
    }
}

/// The best first: the fewest claims refuted or not tested, then the most that hold, then the first.
fn readings(sweep: &Sweep) -> Vec<Reading> {
    let mut readings = Vec::new();
    for scenario in sweep.scenario_ids() {
        for rival in RIVALS.into_iter().filter(|rival| sweep.curve(scenario, rival).is_some()) {
            let verdicts = judge(sweep, scenario, rival).iter().map(|row| row.verdict).collect();
            readings.push(Reading { scenario, rival, verdicts });
        }
    }
    readings.sort_by_key(|reading| {
        let lost = reading.count(Verdict::DoesNotHold) + reading.count(Verdict::NotTested);
        (lost, Reverse(reading.count(Verdict::Holds)))
    });
    readings
}

pub(in crate::analysis) fn best_reading(sweep: &Sweep) -> Option<Reading> {
    readings(sweep).into_iter().next()
}

fn by_claim<'a>(readings: impl Iterator<Item = &'a Reading> + Clone) -> Vec<Vec<Verdict>> {
    let column = |claim| readings.clone().map(|reading| reading.verdicts[claim]).collect();
    (0..CLAIMS.len()).map(column).collect()
}

/// Each value of each axis, with the verdicts against `rival`. Numbers rise.
pub(crate) fn levels(sweep: &Sweep, rival: &str) -> Vec<Level> {
    let mut readings = readings(sweep);
    readings.retain(|reading| reading.rival == rival);
    let axes = |reading: &Reading| &sweep.scenario(reading.scenario).axes;
    let mut settings: Vec<&(String, Value)> = distinct(readings.iter().flat_map(axes));
    let keys = distinct(settings.iter().map(|&(key, _)| key));
    settings.sort_by(|a, b| {
        let order = |(key, value): &(String, Value)| {
            (keys.iter().position(|&other| other == key), value.as_f64(), plain(value))
        };
        order(a).partial_cmp(&order(b)).expect("JSON has no NaN")
    });
    let level = |setting: &(String, Value)| Level {
        key: setting.0.clone(),
        value: plain(&setting.1),
        verdicts: by_claim(readings.iter().filter(|reading| axes(reading).contains(setting))),
    };
    settings.into_iter().map(level).collect()
}

pub(super) fn sections(sweep: &Sweep) -> Vec<Section> {
    let readings = readings(sweep);
    let section = Section::new("Is there a reading under which all eight claims hold?");
    let Some(best) = readings.first() else {
        return vec![section.saying("This needs runs of pull-demand, and of greedy or selfish.")];
    };
    let count = |is: fn(&Reading) -> bool| readings.iter().filter(|reading| is(reading)).count();
    let row = |(claim, verdicts): (usize, Vec<Verdict>)| {
        let counts = [Verdict::Holds, Verdict::Inconclusive, Verdict::DoesNotHold]
            .map(|verdict| Entry::whole(verdict.count_in(&verdicts) as u32));
        let name = [Entry::whole(claim as u32 + 1), Entry::text(CLAIMS[claim].topic)];
        name.into_iter().chain(counts).collect()
    };
    let listed = |reading: &Reading| {
        let name =
            [Entry::Text(sweep.scenario_label(reading.scenario)), Entry::text(reading.rival)];
        name.into_iter().chain(reading.verdicts.iter().copied().map(entry)).collect()
    };
    let section = section
        .saying(format!(
            "Of {} on {}, all eight claims hold in {}, and {} have at least one claim that does not hold.",
            counted(readings.len(), "reading"),
            sweep.seeds(),
            count(|reading| reading.count(Verdict::Holds) == CLAIMS.len()),
            count(|reading| reading.count(Verdict::DoesNotHold) > 0),
        ))
        .saying(format!(
            "The best reading takes {} for the paper's greedy, with {}. There, {}.",
            best.rival,
            sweep.scenario_label(best.scenario),
            outcome(&judge(sweep, best.scenario, best.rival))
        ))
        .showing(Table::new(
            "Readings with each verdict",
            &["#", "Claim", "Holds", "Still open", "Does not hold"],
            by_claim(readings.iter()).into_iter().enumerate().map(row),
        ))
        .showing(Table::new(
            "The best readings, with the verdict on each claim",
            &["Assumptions", "Rival", "1", "2", "3", "4", "5", "6", "7", "8"],
            readings.iter().take(MOST_LISTED).map(listed),
        ));
    vec![section, confirmation(sweep, best)]
}

fn confirmation(sweep: &Sweep, best: &Reading) -> Section {
    let section = Section::new("The best reading on further seeds");
    let Some(decisive) = sweep.decisive.as_deref() else {
        return section.saying(
            "The best of many readings may be best by chance. Set sweep.verdict_seeds to fresh seeds to confirm it.",
        );
    };
    let rows = judge(decisive, best.scenario, best.rival);
    let (seeds, outcome) = (decisive.seeds(), outcome(&rows));
    let sentence = match decisive.all_seeds.shared_with(&sweep.all_seeds) {
        0 => format!("On {seeds} that had no part in choosing it, {outcome}."),
        used => format!(
            "On {seeds}, {outcome}. That is no fresh test: {used} of them helped to choose it."
        ),
    };
    let rows = rows.into_iter().map(|row| {
        vec![
            Entry::whole(row.claim),
            Entry::Text(row.paper),
            Entry::Text(row.ours),
            entry(row.verdict),
        ]
    });
    let caption = format!("Against {}, on {seeds}", best.rival);
    section.saying(sentence).showing(Table::new(caption, &["#", "Paper", "Ours", "Verdict"], rows))
}

//! The verdict on the paper's claims, and where Pull-demand's gain comes from.

use crate::analysis::claims::{PROPOSED, RIVALS, VerdictRow, judge};
use crate::analysis::estimate::{Estimate, Sample, change, level};
use crate::analysis::metric::{Measure, QOB, QOS};
use crate::analysis::prose::{Entry, Section, Table, listed, vehicles};
use crate::analysis::sweep::Sweep;
use crate::analysis::verdict::Verdict;

/// A step on the way to Pull-demand: its name, the strategy with it, and the strategy without.
pub(crate) const GAINS: [(&str, &str, &str); 3] = [
    ("Planning ahead", "auction", "greedy"),
    ("The pull protocol", PROPOSED, "auction"),
    ("Both", PROPOSED, "greedy"),
];

/// By claim, then by rival.
pub(crate) fn verdict_rows(sweep: &Sweep) -> Vec<VerdictRow> {
    let mut rows = RIVALS.map(|rival| judge(sweep, sweep.main, rival)).concat();
    rows.sort_by_key(|row| row.claim);
    rows
}

pub(crate) fn verdict_section(sweep: &Sweep) -> Section {
    let row = |row: VerdictRow| {
        let (claim, paper) = match row.against == RIVALS[0] {
            true => (row.claim.to_string(), row.paper),
            false => Default::default(),
        };
        let texts = [claim, paper, row.against, row.ours].map(Entry::Text);
        texts.into_iter().chain([Entry::verdict(row.verdict)]).collect()
    };
    super::in_main(sweep, "Verdict on the paper's claims").showing(Table::new(
        "The paper does not say whether its greedy coordinates, so each claim is tested with greedy (which does) and selfish (which does not) in that part",
        &["#", "Paper", "Against", "Ours", "Verdict"],
        verdict_rows(sweep).into_iter().map(row),
    ))
}

pub(super) fn overview(sweep: &Sweep) -> Section {
    let sentence = |rival| {
        let rows = judge(sweep, sweep.main, rival);
        let group = |&verdict: &Verdict| {
            let claims: Vec<_> = rows.iter().filter(|row| row.verdict == verdict).collect();
            let words = match (verdict, claims.len()) {
                (_, 0) => return None,
                (Verdict::Holds | Verdict::DoesNotHold, 1) => verdict.label().to_owned(),
                (Verdict::Holds, _) => "hold".to_owned(),
                (Verdict::DoesNotHold, _) => "do not hold".to_owned(),
                (_, 1) => format!("is {}", verdict.label()),
                _ => format!("are {}", verdict.label()),
            };
            let noun = if claims.len() == 1 { "claim" } else { "claims" };
            Some(format!("{noun} {} {words}", listed(claims.iter().map(|row| row.claim))))
        };
        let groups: Vec<_> = Verdict::ALL.iter().rev().filter_map(group).collect();
        format!("Against {rival}, {}.", groups.join("; "))
    };
    let rows = verdict_rows(sweep);
    let row = |rivals: &[VerdictRow]| {
        let claim = [Entry::whole(rivals[0].claim), Entry::text(&rivals[0].paper)];
        claim.into_iter().chain(rivals.iter().map(|row| Entry::verdict(row.verdict))).collect()
    };
    Section { findings: RIVALS.map(sentence).into(), ..super::in_main(sweep, "The paper's claims") }
        .showing(Table::new(
            "With each of two strategies in the part of the paper's greedy",
            &["#", "Claim", RIVALS[0], RIVALS[1]],
            rows.chunks(RIVALS.len()).map(row),
        ))
}

pub(super) fn gain(sweep: &Sweep) -> Section {
    let section = super::in_main(sweep, "Where Pull-demand's gain comes from");
    let curve = |name| sweep.curve(sweep.main, name);
    let steps = GAINS.map(|(name, with, without)| Some((name, curve(with)?, curve(without)?)));
    let [Some(planning), Some(pulling), Some(both)] = steps else {
        return section.saying("Splitting the gain needs runs of greedy, auction and pull-demand.");
    };
    let (sizes, focus) = (sweep.sizes(sweep.main), [sweep.focus(sweep.main)]);
    let steps = [planning, pulling, both];
    let gains = |sizes: &[u32], measure: &Measure| {
        steps.map(|(_, with, without)| {
            let leads: Vec<_> = sizes.iter().map(|&n| with.lead(without, n, measure)).collect();
            Sample::average(&leads)
        })
    };
    let columns = [gains(&focus, QOS), gains(&focus, QOB), gains(&sizes, QOS), gains(&sizes, QOB)];
    let [planned, pulled, total] = &columns[3];
    let share = |part: &Sample| part.over(total).map(Estimate::percent);
    let split = match share(planned) {
        None => "That is no clear gain, so it is not split into shares.".to_owned(),
        planned => format!(
            "Planning ahead gives {}% of that, and the pull protocol {}%.",
            level(planned, 0),
            level(share(pulled), 0)
        ),
    };
    let row = |(index, (name, with, without)): (usize, (&str, &str, &str))| {
        let gains = columns.iter().map(|column| Entry::change(column[index].estimate()));
        [Entry::Text(format!("{name} ({with} - {without})"))].into_iter().chain(gains).collect()
    };
    let total = change(total.estimate(), 1);
    let (qos, qob) = (format!("QoS at {}", focus[0]), format!("QoB at {}", focus[0]));
    section
        .saying(format!(
            "Over all fleet sizes, pull-demand's QoB less greedy's is {total}. {split}"
        ))
        .showing(Table::new(
            format!(
                "Gain at {}, and averaged over all fleet sizes. QoS is in points",
                vehicles(focus[0])
            ),
            &["Step", &qos, &qob, "QoS, all sizes", "QoB, all sizes"],
            GAINS.into_iter().enumerate().map(row),
        ))
}

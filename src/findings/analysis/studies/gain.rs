//! Where Pull-demand's gain over greedy comes from.

use crate::analysis::claims::PROPOSED;
use crate::analysis::estimate::change;
use crate::analysis::metric::{Measure, QOB, QOS};
use crate::analysis::prose::{Entry, Section, Table, vehicles};
use crate::analysis::sample::Sample;
use crate::analysis::sweep::Sweep;

/// A step on the way to Pull-demand: its name, the strategy with it, and the strategy without.
pub(crate) const GAINS: [(&str, &str, &str); 3] = [
    ("Planning ahead", "auction", "greedy"),
    ("The pull protocol", PROPOSED, "auction"),
    ("Both", PROPOSED, "greedy"),
];

pub(super) fn section(sweep: &Sweep) -> Section {
    let section = super::in_main(sweep, "Where Pull-demand's gain comes from");
    let curve = |name| sweep.curve(sweep.main, name);
    let steps = GAINS.map(|(_, with, without)| curve(with).zip(curve(without)));
    let [Some(planning), Some(pulling), Some(both)] = steps else {
        return section.saying("Splitting the gain needs runs of greedy, auction and pull-demand.");
    };
    let (sizes, focus) = (sweep.sizes(sweep.main), [sweep.focus(sweep.main)]);
    let gains = |sizes: &[u32], measure: &Measure| {
        [planning, pulling, both].map(|(with, without)| {
            let leads: Vec<_> = sizes.iter().map(|&n| with.lead(without, n, measure)).collect();
            Sample::average(&leads).estimate()
        })
    };
    let columns = [gains(&focus, QOS), gains(&focus, QOB), gains(&sizes, QOS), gains(&sizes, QOB)];
    let [planned, pulled, total] = columns[3].map(|gain| change(gain, 1));
    let row = |(index, (name, with, without)): (usize, (&str, &str, &str))| {
        let gains = columns.iter().map(|column| Entry::change(column[index]));
        [Entry::Text(format!("{name} ({with} - {without})"))].into_iter().chain(gains).collect()
    };
    let (qos, qob) = (format!("QoS at {}", focus[0]), format!("QoB at {}", focus[0]));
    section
        .saying(format!(
            "Averaged over fleet sizes, pull-demand leads greedy by {} points of QoS and {total} in profit. Planning ahead brings {planned} of that profit, and the pull protocol {pulled}.",
            change(columns[2][2], 1)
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

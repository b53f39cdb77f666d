//! What each strategy's quality costs in radio traffic.

use crate::analysis::curve::Curve;
use crate::analysis::estimate::{change, level};
use crate::analysis::metric::{KILOBYTES, MESSAGES, QOB, QOS};
use crate::analysis::prose::{Entry, Section, Table, vehicles};
use crate::analysis::sweep::Sweep;

pub(super) fn section(sweep: &Sweep) -> Section {
    let (curves, size, baseline) =
        (sweep.curves(sweep.main), sweep.focus(sweep.main), sweep.baseline());
    let mut section =
        super::in_main(sweep, &format!("Quality against messages at {}", vehicles(size)));
    let compare = |curve: &Curve| {
        let [messages, bytes] =
            [MESSAGES, KILOBYTES].map(|m| curve.sample(size, m).over(&baseline.sample(size, m)));
        let [qos, qob] = [QOS, QOB].map(|m| change(curve.lead(baseline, size, m).estimate(), 1));
        let traffic = match messages {
            Some(_) => format!(
                "{} times the messages and {} times the bytes",
                level(messages, 2),
                level(bytes, 2)
            ),
            None => format!(
                "{} more messages",
                level(curve.lead(baseline, size, MESSAGES).estimate(), 0)
            ),
        };
        let (name, other) = (curve.strategy, baseline.strategy);
        format!("Beside {other}, {name} sends {traffic}, for {qos} points of QoS and {qob} in QoB.")
    };
    let others =
        curves.iter().filter(|curve| !curve.central && curve.strategy != baseline.strategy);
    section.findings.extend(others.map(compare));
    if curves.iter().any(|curve| curve.central) {
        section = section
            .saying("A central dispatcher sees everything for free: its traffic is not modelled.");
    }
    let measures = [MESSAGES, KILOBYTES, QOS, QOB];
    let row = |curve: &Curve| {
        let levels = measures.map(|m| Entry::level(curve.estimate(size, m), m.digits));
        [Entry::text(curve.strategy)].into_iter().chain(levels).collect()
    };
    let header = [["Strategy"].as_slice(), &measures.map(|measure| measure.label)].concat();
    section.showing(Table::new("Traffic and quality in one run", &header, curves.iter().map(row)))
}

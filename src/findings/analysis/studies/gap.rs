//! How far each strategy is from the offline bound and from the central yardstick.

use crate::analysis::curve::Curve;
use crate::analysis::estimate::{Estimate, change, level};
use crate::analysis::metric::{QOB, QOS};
use crate::analysis::prose::{Entry, Section, Table, vehicles};
use crate::analysis::sweep::Sweep;
use crate::results::BoundRow;

/// QoS and QoB as percentages of their bounds.
pub(crate) fn share_of_bound(sweep: &Sweep, curve: &Curve, size: u32) -> [Option<Estimate>; 2] {
    let bounds = sweep.bounds(curve.scenario, size);
    [(QOS, bounds.qos()), (QOB, bounds.qob())]
        .map(|(measure, bound)| curve.sample(size, measure).over(&bound))
        .map(|share| Some(share?.percent().cut_to(f64::MIN, 100.0)))
}

pub(super) fn to_bound(sweep: &Sweep) -> Section {
    let Some(name) = sweep.bound_name() else {
        return Section::new("Share of the offline bound")
            .saying("This sweep has no bounds. Set bound.enabled = true to compute them.");
    };
    let (sizes, focus) = (sweep.sizes(sweep.main), sweep.focus(sweep.main));
    let bounds: Vec<_> = sizes.iter().map(|&size| sweep.bounds(sweep.main, size)).collect();
    let count = |is: fn(&BoundRow) -> bool| {
        bounds.iter().flat_map(|bounds| bounds.rows()).filter(|row| is(row)).count()
    };
    let mut section = super::in_main(sweep, &format!("Share of the {name}")).saying(format!(
        "Of {} cases of fleet size and seed, the limit on requests served is a proven optimum in {} and that on profit in {}. Any other is only an upper bound, and a share of it understates the share of the optimum.",
        count(|_| true),
        count(|row| row.served_is_optimum),
        count(|row| row.profit_is_optimum),
    ));
    for (central, kind) in [(false, "decentralised"), (true, "central")] {
        if let Some(curve) = most_profitable(sweep, central) {
            let [qos, qob] = share_of_bound(sweep, curve, focus).map(|share| level(share, 1));
            section = section.saying(format!(
                "At {}, the best {kind} strategy, {}, reaches {qob}% of the limit on profit and {qos}% of that on requests served.",
                vehicles(focus),
                curve.strategy
            ));
        }
    }
    let shares =
        |curve: &Curve, size| share_of_bound(sweep, curve, size).map(|s| Entry::level(s, 1));
    section.showing(by_size(
        sweep,
        &format!("Percentage of the {name}"),
        ["QoS", "QoB"],
        None,
        shares,
    ))
}

pub(super) fn to_yardstick(sweep: &Sweep) -> Section {
    let (name, focus) = (&sweep.report.yardstick, sweep.focus(sweep.main));
    let mut section = super::in_main(sweep, &format!("Gap to {name}"));
    let Some(yardstick) = sweep.curve(sweep.main, name) else {
        return section.saying(format!("{name} did not run. Add it to sweep.strategies."));
    };
    let leads = |curve: &Curve, size| [QOS, QOB].map(|m| curve.lead(yardstick, size, m).estimate());
    if let Some(curve) = most_profitable(sweep, false) {
        let [qos, qob] = leads(curve, focus).map(|lead| change(lead, 1));
        section = section.saying(format!(
            "At {}, the best decentralised strategy, {}, differs from {name} by {qob} in QoB and {qos} points of QoS.",
            vehicles(focus),
            curve.strategy
        ));
    }
    let entries = |curve: &Curve, size| leads(curve, size).map(Entry::change);
    let caption = format!("Each strategy less {name}");
    section.showing(by_size(sweep, &caption, ["QoS (points)", "QoB"], Some(name), entries))
}

fn most_profitable<'a>(sweep: &'a Sweep, central: bool) -> Option<&'a Curve<'a>> {
    let curves = sweep.curves(sweep.main).iter().filter(|curve| curve.central == central);
    let size = sweep.focus(sweep.main);
    let means = curves.filter_map(|curve| Some((curve, curve.sample(size, QOB).mean()?)));
    means.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(curve, _)| curve)
}

fn by_size(
    sweep: &Sweep,
    caption: &str,
    [qos, qob]: [&str; 2],
    without: Option<&str>,
    entries: impl Fn(&Curve, u32) -> [Entry; 2],
) -> Table {
    let mut rows = Vec::new();
    for size in sweep.sizes(sweep.main) {
        for curve in sweep.curves(sweep.main).iter().filter(|curve| Some(curve.strategy) != without)
        {
            rows.push(
                [[Entry::whole(size), Entry::text(curve.strategy)], entries(curve, size)].concat(),
            );
        }
    }
    Table::new(caption, &["Vehicles", "Strategy", qos, qob], rows)
}

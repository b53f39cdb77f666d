//! Figures of the main scenario across fleet sizes.

use super::{Studio, axis_of};
use crate::analysis::{
    Curve, Estimate, GAINS, KILOBYTES, MESSAGES, Measure, PROPOSED, QOB, QOS, RIVALS, SAME_POINTS,
    Study, Threshold,
};
use crate::figures::axis::Axis;
use crate::figures::figure::{Figure, Key};
use crate::figures::panel::{Panel, chart};
use crate::figures::plot::{Series, Strip};
use crate::figures::style::{INK, LIMIT, Shape, Style};

impl Studio<'_> {
    pub(super) fn curves(&self) -> &[Curve<'_>] {
        self.sweep.curves(self.sweep.main)
    }

    pub(super) fn has_fleets(&self) -> bool {
        self.sweep.sizes(self.sweep.main).len() > 1
    }

    pub(super) fn by_size(&self, key: Key, value: impl Fn(u32) -> Option<Estimate>) -> Series {
        let sizes = self.sweep.sizes(self.sweep.main).into_iter();
        Series::along(key, sizes.map(|size| (size.into(), value(size))))
    }

    /// A line for each strategy.
    pub(super) fn fleet_panel(
        &self,
        y: Axis,
        value: impl Fn(&Curve, u32) -> Option<Estimate>,
    ) -> Panel {
        let line =
            |curve: &Curve| self.by_size(self.line(curve.strategy), |size| value(curve, size));
        Panel::new(self.fleet_axis(), y, self.curves().iter().map(line))
    }

    pub(super) fn measure_panel(&self, measure: &Measure) -> Panel {
        self.fleet_panel(axis_of(measure), |curve, size| curve.estimate(size, measure))
    }

    fn fleet_axis(&self) -> Axis {
        let sizes: Vec<_> = self.sweep.sizes(self.sweep.main).into_iter().map(f64::from).collect();
        Axis::swept("Fleet size (vehicles)", &sizes)
    }

    /// `None` if no strategy has one, or enough fleet sizes to place it.
    fn thresholds(
        &self,
        label: &'static str,
        find: fn(&Curve) -> Option<Threshold>,
    ) -> Option<Strip> {
        let mark = |curve: &Curve| {
            let Threshold { size, earliest, latest } = find(curve)?;
            let interval =
                Some((earliest.into(), latest.into())).filter(|_| self.sweep.has_intervals());
            Some((self.style(curve.strategy), Estimate { mean: size.into(), interval }))
        };
        let swept = self.curves().iter().filter(|curve| curve.sizes().count() >= 3);
        Some(Strip { label, marks: swept.filter_map(mark).collect() })
            .filter(|strip| !strip.marks.is_empty())
    }
}

pub(super) fn quality(studio: &Studio) -> Option<Figure> {
    by_fleet(studio, "quality-by-fleet", "Quality of service and of business by fleet size")
}

/// The same on the pipeline's own seeds, where [`quality`] shows those of the verdict.
pub(super) fn reproduction(studio: &Studio) -> Option<Figure> {
    studio.sweep.decisive.as_ref()?;
    by_fleet(studio, "reproduction", &format!("The reproduction, on {}", studio.sweep.seeds()))
}

/// In a study of the paper, Pull-demand less greedy, which is too small to see beside the levels.
fn differences(studio: &Studio) -> Option<[Panel; 2]> {
    let (sweep, rival) = (studio.sweep, RIVALS[0]);
    matches!(sweep.report.study?, Study::Paper | Study::Assumptions).then_some(())?;
    let (with, without) = sweep.curve(sweep.main, PROPOSED).zip(sweep.curve(sweep.main, rival))?;
    Some([(QOS, "Lead in QoS (points)"), (QOB, "Lead in QoB (profit)")].map(|(measure, label)| {
        let lead = |size| with.lead(without, size, measure).estimate();
        let series = studio.by_size(Key::line("", studio.style(PROPOSED)), lead);
        let panel = Panel::new(studio.fleet_axis(), Axis::new(label), [series]);
        panel.ruled(0.0, "").headed(format!("{PROPOSED} less {rival}, paired by seed"))
    }))
}

fn by_fleet(studio: &Studio, name: &str, title: &str) -> Option<Figure> {
    studio.has_fleets().then_some(())?;
    let sweep = studio.sweep;
    let [mut qos, mut qob] = [QOS, QOB].map(|measure| studio.measure_panel(measure));
    qos.strip = studio.thresholds("levels off", |curve| {
        Some(curve.plateau()).filter(|from| from.size < curve.span().1)
    });
    qob.strip = studio.thresholds("peaks", |curve| curve.inner_peak());
    if let Some(name) = sweep.bound_name() {
        let (key, bounds) = (Key::line(name, LIMIT), |size| sweep.bounds(sweep.main, size));
        qos.series.push(studio.by_size(key.clone(), |size| bounds(size).qos().estimate()));
        qob.series.push(studio.by_size(key, |size| bounds(size).qob().estimate()));
    }
    let mut note = studio.method("bands");
    if qob.strip.is_some() || qos.strip.is_some() {
        note += &format!(
            " The strips mark the fleet from which QoS is within {SAME_POINTS} points of its last value, unless it is still rising, and the fleet with the highest QoB, unless it is the first or the last, each with the range that the intervals allow."
        );
    }
    let panels: Vec<_> =
        [qos, qob].into_iter().chain(differences(studio).into_iter().flatten()).collect();
    Some(chart(studio.frame(name, title).noting(note), 2, &panels))
}

pub(super) fn trade_off(studio: &Studio) -> Option<Figure> {
    studio.has_fleets().then_some(())?;
    let mut series = Vec::new();
    for curve in studio.curves() {
        let point = |size| {
            Some((Estimate::exact(curve.estimate(size, QOS)?.mean), curve.estimate(size, QOB)?))
        };
        let points = curve.sizes().filter_map(point).collect();
        series.push(Series { key: studio.line(curve.strategy), points });
    }
    let mut labels = Vec::new();
    for curve in studio.curves() {
        let size = curve.peak().size;
        let (qos, qob) = curve.estimate(size, QOS).zip(curve.estimate(size, QOB))?;
        let key = Key::marker("", studio.style(curve.strategy).large());
        series.push(Series::along(key, [(qos.mean, Some(Estimate::exact(qob.mean)))].into_iter()));
        let place = if curve.inner_peak().is_some() { "" } else { " (an end of the range)" };
        labels.push(format!("{size}{place} for {}", curve.strategy));
    }
    let sizes = studio.sweep.sizes(studio.sweep.main);
    let mut frame =
        studio.frame("trade-off", "The trade-off between service and profit").noting(format!(
            "Each line runs from {} to {} vehicles. QoB is highest at {}. {}",
            sizes.first()?,
            sizes.last()?,
            labels.join(", "),
            studio.method("bands, on QoB only,")
        ));
    frame
        .legend
        .push(Key::marker("highest QoB", Style::dot(INK, Shape::Circle, false, 0.0).large()));
    Some(chart(frame, 1, &[Panel::new(Axis::share(QOS.label), Axis::new(QOB.label), series)]))
}

/// In the paper's study, the two steps from greedy to Pull-demand. Otherwise, each strategy's lead.
pub(super) fn gain(studio: &Studio) -> Option<Figure> {
    let (sweep, baseline) = (studio.sweep, studio.sweep.baseline());
    let step = |&(name, with, without): &(&str, &str, &str)| {
        let key = Key::line(format!("{name} ({with} − {without})"), studio.style(with));
        Some((key, sweep.curve(sweep.main, with)?, sweep.curve(sweep.main, without)?))
    };
    let steps = GAINS[..2].iter().map(step).collect::<Option<Vec<_>>>();
    let (title, pairs) = match steps.filter(|_| sweep.report.study == Some(Study::Paper)) {
        Some(steps) => ("Where Pull-demand's gain comes from".to_owned(), steps),
        None => {
            let others = studio.curves().iter().filter(|curve| curve.strategy != baseline.strategy);
            let pairs = others.map(|curve| (studio.line(curve.strategy), curve, baseline));
            (format!("Gain over {}", baseline.strategy), pairs.collect())
        }
    };
    (studio.has_fleets() && !pairs.is_empty()).then_some(())?;
    let panels =
        [(QOS, "Gain in QoS (points)"), (QOB, "Gain in QoB (profit)")].map(|(measure, label)| {
            let series = pairs.iter().map(|(key, with, without)| {
                studio.by_size(key.clone(), |size| with.lead(without, size, measure).estimate())
            });
            Panel::new(studio.fleet_axis(), Axis::new(label), series).ruled(0.0, "")
        });
    let note = format!("Differences are paired by seed. {}", studio.method("bands"));
    Some(chart(studio.frame("gain", title).noting(note), 2, &panels))
}

pub(super) fn traffic(studio: &Studio) -> Option<Figure> {
    let panels = [MESSAGES, KILOBYTES].map(|measure| {
        let sent = |curve: &Curve, size| curve.estimate(size, measure).filter(|_| !curve.central);
        studio.fleet_panel(axis_of(measure), sent)
    });
    let frame = studio.frame("messages-by-fleet", "Radio traffic of a run by fleet size");
    studio.has_fleets().then(|| chart(frame.noting(studio.method("bands")), 2, &panels))
}

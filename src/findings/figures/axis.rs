//! The range and the ticks of an axis.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use crate::analysis::fixed;

#[derive(Clone, Debug)]
pub(super) struct Axis {
    label: String,
    marks: Marks,
    /// Values that it shows whatever the data.
    anchors: Vec<f64>,
    /// What lies beyond is drawn at the edge.
    limits: (f64, f64),
}

#[derive(Clone, Debug)]
enum Marks {
    Round,
    /// At these rising values.
    At(Vec<f64>),
    /// At 0, 1, 2 and so on.
    Named(Vec<String>),
}

/// An axis fitted to its data.
pub(super) struct Scale<'a> {
    pub label: &'a str,
    pub ticks: Vec<(f64, String)>,
    low: f64,
    high: f64,
}

impl Axis {
    pub(super) fn new(label: impl Into<String>) -> Self {
        let limits = (f64::MIN, f64::MAX);
        Self { label: label.into(), marks: Marks::Round, anchors: Vec::new(), limits }
    }

    /// For a setting swept over these rising values. They are its ticks, unless they would crowd.
    pub(super) fn swept(label: impl Into<String>, values: &[f64]) -> Self {
        let (span, narrowest) = spacing(values);
        let is_even = span <= 1.001 * narrowest * (values.len() - 1) as f64;
        let is_clear = values.len() <= 20 && (is_even || span <= 9.0 * narrowest);
        Self {
            marks: if is_clear { Marks::At(values.to_vec()) } else { Marks::Round },
            ..Self::new(label)
        }
    }

    /// For hours since the first midnight, with ticks that divide a day.
    pub(super) fn hours(from: f64, to: f64) -> Self {
        let step = [1, 2, 3, 6, 12].into_iter().find(|&step| to - from <= 8.0 * step as f64);
        let step = step.unwrap_or(24 * ((to - from) / (8.0 * 24.0)).ceil() as usize);
        let ticks = (0..=to.ceil() as u32).step_by(step).map(f64::from).collect();
        let axis = Self { marks: Marks::At(ticks), ..Self::new("Hours since midnight") };
        axis.including(from).including(to)
    }

    /// For a percentage of a whole: nothing is marked beyond 100.
    pub(super) fn share(label: impl Into<String>) -> Self {
        Self::new(label).cut_to(f64::MIN, 100.0)
    }

    pub(super) fn cut_to(self, low: f64, high: f64) -> Self {
        Self { limits: (low, high), ..self }
    }

    pub(super) fn named(label: impl Into<String>, names: Vec<String>) -> Self {
        Self { marks: Marks::Named(names), ..Self::new(label) }
    }

    pub(super) fn including(mut self, value: f64) -> Self {
        self.anchors.push(value);
        self
    }

    pub(super) fn names(&self) -> Option<&[String]> {
        match &self.marks {
            Marks::Named(names) => Some(names),
            Marks::Round | Marks::At(_) => None,
        }
    }

    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, most_ticks: usize) -> Scale<'_> {
        let label = &self.label;
        if let Some(names) = self.names() {
            let ticks = (0..).map(f64::from).zip(names.iter().cloned()).collect();
            return Scale { label, ticks, low: -0.5, high: names.len().max(1) as f64 - 0.5 };
        }
        let values = values.chain(self.anchors.iter().copied()).filter(|value| value.is_finite());
        let ends = values
            .map(|v| v.clamp(self.limits.0, self.limits.1))
            .map(|v| (v, v))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (least, most) = ends.unwrap_or_default();
        let is_flat = most - least <= 1e-9 * most.abs().max(1.0);
        let pad = if is_flat { (0.05 * most.abs()).max(1.0) } else { 0.035 * (most - least) };
        let low = if least == 0.0 && self.anchors.contains(&0.0) { 0.0 } else { least - pad };
        let high = most + pad;
        let mut ticks: Vec<_> = match &self.marks {
            Marks::At(values) => {
                values.iter().copied().filter(|v| (low..=high).contains(v)).collect()
            }
            _ => RangedCoordf64::from(low..high).key_points(most_ticks),
        };
        ticks.retain(|tick| (self.limits.0 - 1e-9..=self.limits.1 + 1e-9).contains(tick));
        Scale { label, ticks: labelled(&ticks), low, high }
    }
}

impl Scale<'_> {
    /// From 0 at the low end to 1 at the high end.
    pub(super) fn share(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

/// From the first of some rising values to the last, and between the closest two.
pub(super) fn spacing(values: &[f64]) -> (f64, f64) {
    let gaps = values.windows(2).map(|pair| pair[1] - pair[0]);
    (gaps.clone().sum(), gaps.fold(f64::MAX, f64::min))
}

/// With as few digits as show each one exactly, and thousands as "k".
fn labelled(ticks: &[f64]) -> Vec<(f64, String)> {
    let (unit, suffix) = match ticks.iter().fold(0.0, |most, tick| tick.abs().max(most)) {
        1e6.. => (1e6, "M"),
        1e4.. => (1e3, "k"),
        _ => (1.0, ""),
    };
    let is_exact = |digits: &u32| {
        let scaled = ticks.iter().map(|tick| tick / unit * f64::from(10_u32.pow(*digits)));
        scaled.into_iter().all(|value| (value - value.round()).abs() < 1e-4)
    };
    let digits = (0..8).find(is_exact).unwrap_or(8) as usize;
    let label = |tick: f64| match fixed(tick / unit, digits) {
        zero if zero.parse() == Ok(0.0) => "0".to_owned(),
        text => text.replace('-', "−") + suffix,
    };
    ticks.iter().map(|&tick| (tick, label(tick))).collect()
}

//! Which figures a sweep gets, and what they share.

mod areas;
mod assumptions;
mod calibration;
mod fleet;
mod focus;
mod maps;
mod operations;
mod roads;
mod scenarios;
mod sensitivity;
mod snapshot;
mod studies;
mod upkeep;

use super::axis::Axis;
use super::figure::{Figure, Frame, Key};
use super::style::Style;
use crate::analysis::{
    Area, Detail, Dimension, Measure, QOS, RIVALS, Study, Sweep, dimensions, vehicles,
};
use crate::network::{Calibration, Network};
pub use snapshot::Snapshot;

/// All that the figures are drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Studio<'a> {
    pub sweep: &'a Sweep<'a>,
    pub details: &'a [Detail<'a>],
    /// That of the main scenario.
    pub network: &'a Network,
    pub areas: &'a [Area],
    pub calibration: Option<&'a Calibration>,
    /// Those of all the sweep's networks.
    pub caveats: &'a [String],
}

/// `None` if the sweep lacks what the figure shows.
pub(crate) type Drawing<'a> = Box<dyn Fn(&Studio) -> Option<Figure> + Send + Sync + 'a>;

/// In the report's order: the study's own, those across scenarios, and those of the main scenario.
pub(crate) fn drawings<'a>(sweep: &Sweep) -> Vec<Drawing<'a>> {
    type Plain = fn(&Studio) -> Option<Figure>;
    let boxed = |draw: Plain| -> Drawing<'a> { Box::new(draw) };
    let own: &[Plain] = match sweep.report.study {
        None | Some(Study::Paper | Study::Power | Study::Capacity) => &[],
        Some(Study::Gap) => &[studies::share_of_limit, studies::gap_to_yardstick],
        Some(Study::Messages) => &[studies::quality_by_traffic, studies::kinds, fleet::traffic],
        Some(Study::Sensitivity) => &[sensitivity::grid],
        Some(Study::Challenger) => &[studies::challenger],
        Some(Study::Infrastructure) => &[scenarios::gaps],
        Some(Study::Shortfall) => &[studies::shortfall],
        Some(Study::Assumptions) => {
            let of_sample: [Plain; 4] = [
                |studio| assumptions::shares(studio, RIVALS[0]),
                |studio| assumptions::shares(studio, RIVALS[1]),
                |studio| {
                    fleet::quality(&Studio { sweep: studio.sweep.decisive.as_deref()?, ..*studio })
                },
                maps::network,
            ];
            return of_sample.map(boxed).into();
        }
    };
    let usual: [Plain; 16] = [
        upkeep::costs,
        upkeep::charging,
        areas::service,
        |studio| fleet::quality(&studio.strongest()),
        fleet::reproduction,
        focus::quality,
        |studio| fleet::trade_off(&studio.strongest()),
        |studio| fleet::gain(&studio.strongest()),
        operations::day,
        focus::over_time,
        focus::outcomes,
        focus::waits,
        focus::occupancy,
        maps::unserved,
        maps::network,
        calibration::fit,
    ];
    let effects = dimensions(sweep).into_iter().map(|dimension| -> Drawing<'a> {
        Box::new(move |studio| Some(scenarios::effect(studio, &dimension)))
    });
    let prices = dimensions(sweep).into_iter().filter(Dimension::prices_time);
    let trades = prices.map(|dimension| -> Drawing<'a> {
        Box::new(move |studio| operations::wait_against_distance(studio, &dimension))
    });
    own.iter().copied().map(boxed).chain(trades).chain(effects).chain(usual.map(boxed)).collect()
}

impl Studio<'_> {
    /// For a figure that needs only `runs.parquet`, and so can show the verdict's seeds.
    fn strongest(&self) -> Self {
        Self { sweep: self.sweep.strongest(), ..*self }
    }

    /// For a figure of the main scenario.
    fn frame(&self, name: &str, title: impl Into<String>) -> Frame {
        let scenario =
            self.sweep.scenario_name(self.sweep.main).map(|name| format!("Scenario: {name}."));
        let notes = scenario.into_iter().chain([self.network.layout().caveat.clone()]).collect();
        Frame { name: name.to_owned(), title: title.into(), legend: Vec::new(), notes }
    }

    /// For a figure of the main scenario at the focus fleet size.
    fn focus_frame(&self, name: &str, title: &str) -> Frame {
        self.frame(name, format!("{title}, with {}", vehicles(self.focus())))
    }

    /// For a figure of several scenarios.
    fn wide_frame(&self, name: &str, title: impl Into<String>) -> Frame {
        Frame { notes: self.caveats.to_vec(), ..self.frame(name, title) }
    }

    fn focus(&self) -> u32 {
        self.sweep.focus(self.sweep.main)
    }

    /// `marks` are how the figure shows intervals: "bands" or "whiskers".
    fn method(&self, marks: &str) -> String {
        match self.sweep.has_intervals() {
            true => format!("Means over {}; {marks} are 95% intervals.", self.sweep.seeds()),
            false => "One seed, so no intervals.".to_owned(),
        }
    }

    fn style(&self, strategy: &str) -> Style {
        Style::of(strategy, &self.sweep.strategies())
    }

    fn line(&self, strategy: &str) -> Key {
        Key::line(strategy, self.style(strategy))
    }

    fn marker(&self, strategy: &str) -> Key {
        Key::marker(strategy, self.style(strategy))
    }
}

/// From zero, and for QoS up to 100%.
fn axis_of(measure: &Measure) -> Axis {
    match measure == QOS {
        true => Axis::share(measure.label).including(0.0).including(100.0),
        false => Axis::new(measure.label).including(0.0),
    }
}

//! Holds the units against the data: lengths against the straight line, and times against the speeds
//! of cars. A unit that a setting names is never refused, so that any network can be read.

use super::TableEdge;
use super::nodes::{Nodes, unknown_crs};
use super::timing::Timing;
use super::units::{Chosen, Evidence, Unit};
use crate::error::{Error, Result};
use crate::input::Reading;
use crate::median::Median;
use crate::network::LonLat;
use crate::network::report::Notes;
use crate::network::settings::{LengthUnit, SpeedUnit, TimeUnit};
use crate::spatial::metres_between;

/// The bounds on a median: those that pass, and the narrower ones in which another unit must put it
/// to be named as the cause.
struct Bounds {
    possible: (f64, f64),
    likely: (f64, f64),
}

/// Of an edge's length over the straight line between its ends.
const WINDING: Bounds = Bounds { possible: (0.75, 2.5), likely: (0.9, 1.5) };
const KM_PER_HOUR: Bounds = Bounds { possible: (2.0, 200.0), likely: (8.0, 130.0) };

pub(super) struct Check<'a> {
    pub file: &'a str,
    pub edges: &'a [TableEdge],
}

impl Check<'_> {
    /// `chosen` is `None` if the table has no lengths.
    pub(super) fn lengths(
        &self,
        nodes: &Nodes,
        chosen: Option<Chosen<LengthUnit>>,
        facts: &mut Reading,
        notes: &mut Notes,
    ) -> Result<()> {
        let Some(chosen) = chosen else {
            notes.warn(format!("{} has no `length_m`, so edges are straight lines", self.file));
            return if nodes.crs_is_assumed { Err(unknown_crs(&nodes.file)) } else { Ok(()) };
        };
        facts.add("lengths", chosen.describe());
        let ratios = self.windings(|node| nodes.places[node]);
        let Some(Median { lower: ratio, .. }) = Median::of(ratios.iter().copied()) else {
            return Ok(());
        };
        facts.add("median length", format!("{ratio:.2} times the straight line"));
        let other = WINDING.better_unit(chosen.unit, |scale| ratio * scale);
        if nodes.crs_is_assumed
            && !WINDING.allow(ratio)
            && (other.is_none() || chosen.by == Evidence::Setting)
        {
            return Err(unknown_crs(&nodes.file));
        }
        if other.is_none() && chosen.by != Evidence::Setting && nodes.crs.is_degrees() {
            self.ensure_axes_in_order(nodes, &ratios)?;
        }
        if !WINDING.allow(ratio) {
            let finding =
                format!("the median edge is {} times as long as the straight line", figure(ratio));
            return self.object(finding, chosen, other, "`network.crs` and the lengths", notes);
        }
        self.warn_of_web_mercator(nodes, &ratios, notes);
        let short = too_short(&ratios);
        if short * 10 > ratios.len() {
            notes.warn(format!(
                "{short} edges are shorter than the straight line between their ends"
            ));
        }
        Ok(())
    }

    /// A GIS measures in the layer's own system, and Web Mercator stretches by the latitude's secant.
    fn warn_of_web_mercator(&self, nodes: &Nodes, ratios: &[f64], notes: &mut Notes) {
        let latitude =
            Median::of(nodes.places.iter().map(|place| place.lat)).map(|middle| middle.lower);
        let stretch = 1.0 / libm::cos(latitude.unwrap_or(0.0).to_radians());
        let straight = ratios.iter().filter(|&&ratio| (ratio / stretch - 1.0).abs() < 0.01).count();
        if stretch > 1.05 && straight >= 3 && straight * 3 > ratios.len() {
            notes.warn(format!(
                "{}: the lengths look measured in Web Mercator, which makes them {:.0}% too long \
                 here; divide them by {stretch:.3}",
                self.file,
                (stretch - 1.0) * 100.0
            ));
        }
    }

    fn windings(&self, place: impl Fn(usize) -> LonLat) -> Vec<f64> {
        let pairs =
            self.edges.iter().map(|e| (e.metres, metres_between(place(e.from), place(e.to))));
        pairs
            .filter(|&(_, straight)| straight > 1.0)
            .map(|(metres, straight)| metres / straight)
            .collect()
    }

    /// Swapping longitude and latitude stretches the map, so that some roads fall short of their ends.
    fn ensure_axes_in_order(&self, nodes: &Nodes, ratios: &[f64]) -> Result<()> {
        let swapped = self
            .windings(|node| LonLat { lon: nodes.places[node].lat, lat: nodes.places[node].lon });
        let short = too_short(ratios);
        let fits = too_short(&swapped) * 10 < short
            && Median::of(swapped).is_some_and(|ratio| ratio.lower < WINDING.likely.1);
        if short >= 2 && short * 10 > ratios.len() && fits {
            return Err(Error::new(
                format!(
                    "{}: longitude and latitude are probably swapped: {short} edges are shorter \
                     than the straight line, and would not be then",
                    nodes.file
                ),
                "swap the two headings; if they are right, set `network.length_unit` to go on",
            ));
        }
        Ok(())
    }

    pub(super) fn timing(
        &self,
        timing: Timing,
        facts: &mut Reading,
        notes: &mut Notes,
    ) -> Result<()> {
        match timing {
            Timing::Time(_, chosen) => self.times(chosen, facts, notes),
            Timing::Speed(_, chosen) => self.speeds(chosen, facts, notes),
        }
    }

    fn times(
        &self,
        chosen: Chosen<TimeUnit>,
        facts: &mut Reading,
        notes: &mut Notes,
    ) -> Result<()> {
        facts.add("times", chosen.describe());
        self.median_speed(chosen, |speed, scale| speed / scale, facts, notes)
    }

    pub(super) fn speeds(
        &self,
        chosen: Chosen<SpeedUnit>,
        facts: &mut Reading,
        notes: &mut Notes,
    ) -> Result<()> {
        facts.add("speeds", chosen.describe());
        if chosen.by == Evidence::Assumption {
            let written: Vec<_> =
                self.metres_per_second().map(|speed| speed / chosen.unit.size()).collect();
            if let Some(other) =
                unit_of_speed_limits(&written).filter(|&other| other != chosen.unit)
            {
                let finding = format!("the speeds are those of usual limits in {}", other.name());
                return self.object(finding, chosen, Some(other), "the speeds", notes);
            }
        }
        self.median_speed(chosen, |speed, scale| speed * scale, facts, notes)
    }

    fn metres_per_second(&self) -> impl Iterator<Item = f64> {
        self.edges
            .iter()
            .filter(|e| e.metres > 0.0 && e.seconds > 0.0)
            .map(|e| e.metres / e.seconds)
    }

    /// `rescaled` gives what a speed would be if the unit were `scale` times as large.
    fn median_speed<U: Unit>(
        &self,
        chosen: Chosen<U>,
        rescaled: impl Fn(f64, f64) -> f64,
        facts: &mut Reading,
        notes: &mut Notes,
    ) -> Result<()> {
        let speeds = self.metres_per_second().map(|speed| speed * 3.6);
        let Some(Median { lower: speed, .. }) = Median::of(speeds) else {
            notes.warn(format!("{}: no edge has both a length and a time above 0", self.file));
            return Ok(());
        };
        facts.add("median speed", format!("{speed:.1} km/h"));
        if KM_PER_HOUR.allow(speed) {
            return Ok(());
        }
        let other = KM_PER_HOUR.better_unit(chosen.unit, |scale| rescaled(speed, scale));
        let finding = format!("the median speed is {} km/h", figure(speed));
        self.object(finding, chosen, other, "the lengths and the times", notes)
    }

    /// Stops if another unit explains the finding, or if the unit was only assumed.
    fn object<U: Unit>(
        &self,
        finding: String,
        chosen: Chosen<U>,
        other: Option<U>,
        suspects: &str,
        notes: &mut Notes,
    ) -> Result<()> {
        let (key, unit) = (U::KEY, chosen.unit.name());
        let finding = format!("{}: read in {unit}, {finding}", self.file);
        let insist = format!("if {unit} is right, set `{key}` to \"{unit}\"");
        match (chosen.by, other.map(U::name)) {
            (Evidence::Setting | Evidence::Format, _)
            | (Evidence::Heading | Evidence::Config, None) => {
                notes.warn(format!("{finding}; check {suspects}"));
                Ok(())
            }
            (_, Some(other)) => Err(Error::new(
                format!("{finding}, so the unit is probably {other}"),
                format!("set `{key}` to \"{other}\"; {insist}"),
            )),
            (Evidence::Assumption, None) => {
                Err(Error::new(finding, format!("check {suspects}; {insist}")))
            }
        }
    }
}

impl Bounds {
    fn allow(&self, median: f64) -> bool {
        (self.possible.0..=self.possible.1).contains(&median)
    }

    /// `median_at` gives the median if the unit were so many times as large. Of kilometres and miles,
    /// which may both fit, the smaller is named.
    fn better_unit<U: Unit>(&self, unit: U, median_at: impl Fn(f64) -> f64) -> Option<U> {
        let fits = |other: &U| {
            (self.likely.0..=self.likely.1).contains(&median_at(other.size() / unit.size()))
        };
        U::ALL.iter().copied().find(fits).filter(|_| !self.allow(median_at(1.0)))
    }
}

/// Any unit gives plausible speeds, but limits betray theirs: 13.89 is 50 km/h in m/s, and 25, 35 and
/// 45 are common only in mph.
fn unit_of_speed_limits(written: &[f64]) -> Option<SpeedUnit> {
    let is_near = |value: f64, step: f64| (value - (value / step).round() * step).abs() < 0.2;
    let is_common = |test: &dyn Fn(f64) -> bool| {
        written.iter().filter(|&&v| test(v)).count() * 3 > written.len()
    };
    let is_converted =
        |v: f64| is_near(v * 3.6, 10.0) || is_near(v / SpeedUnit::MilesPerHour.size(), 5.0);
    if is_common(&|v| v < 40.0 && (v - v.round()).abs() > 0.01 && is_converted(v)) {
        Some(SpeedUnit::MetresPerSecond)
    } else {
        is_common(&|v| (20.0..80.0).contains(&v) && is_near(v - 5.0, 10.0))
            .then_some(SpeedUnit::MilesPerHour)
    }
}

fn too_short(ratios: &[f64]) -> usize {
    ratios.iter().filter(|&&ratio| ratio < WINDING.likely.0).count()
}

/// To about three digits.
fn figure(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 8.0) as usize;
    format!("{value:.decimals$}")
}

//! The vehicles of a run: what each is, and where it starts.

use rand::RngExt;

use super::ModelSettings;
use super::fleet_settings::{FleetSettings, Start, Traits, VehicleType};
use super::shifts::Span;
use crate::demand::Request;
use crate::network::Network;
use crate::random::Stream;
use crate::schedule::Depot;
use crate::units::{NodeId, Time};

#[derive(Clone, Debug, PartialEq)]
pub struct VehicleSpec {
    /// What `fleet.file` calls it.
    pub name: Option<String>,
    /// The name of its type, in a mixed fleet.
    pub kind: Option<String>,
    pub traits: Traits,
    pub range_m: f64,
    pub cellular: bool,
    pub start: NodeId,
    /// It stands at its start until then.
    pub leaves: Time,
    /// When it starts and stops work, in order and apart. It `leaves` at the first start. With none,
    /// it always works.
    pub shifts: Vec<Span>,
    /// Those ends of `shifts` at which it only takes a break, in order.
    pub breaks: Vec<Time>,
    /// Whether it is back at its start by the other ends.
    pub returns: bool,
    /// The first tick in which its radio is dead.
    pub radio_fails: Option<u32>,
}

impl VehicleSpec {
    /// With the traits and the range of its type, or else of the fleet.
    pub(super) fn of_type(self, kind: Option<&VehicleType>, settings: &ModelSettings) -> Self {
        let ModelSettings { fleet, radio, .. } = settings;
        Self {
            kind: kind.map(|kind| kind.name.clone()),
            traits: fleet.traits(kind),
            range_m: kind.and_then(|kind| kind.range_m).unwrap_or(radio.range_m),
            ..self
        }
    }

    pub(super) fn is_on_shift(&self, time: Time) -> bool {
        self.shifts.is_empty() || self.shift_from(time).is_some_and(|(start, _)| start <= time)
    }

    pub fn ends_in_break(&self, (_, end): Span) -> bool {
        self.breaks.binary_search(&end).is_ok()
    }

    /// Where it must be at the end of this shift, or of the one to which that leads on after breaks.
    pub(super) fn depot_after(
        &self,
        shift: Option<Span>,
        settings: &FleetSettings,
    ) -> Option<Depot> {
        let mut later = self.shifts.iter().copied().skip_while(|&other| Some(other) != shift);
        let (not_before, by) =
            later.find(|&span| !self.ends_in_break(span)).unwrap_or((Time::ZERO, Time::UNLIMITED));
        let longest_route = settings.longest_route_s.map(Time::from_seconds);
        let has_end = by < Time::UNLIMITED || longest_route.is_some();
        (self.returns && has_end).then_some(Depot {
            node: self.start,
            not_before,
            by,
            longest_route,
        })
    }

    /// The first shift that has not ended by `time`.
    pub(super) fn shift_from(&self, time: Time) -> Option<Span> {
        self.shifts.get(self.shifts.partition_point(|&(_, end)| end <= time)).copied()
    }
}

/// A larger fleet of the same seed is the smaller one plus more vehicles.
pub(super) fn place(
    settings: &ModelSettings,
    network: &Network,
    requests: &[Request],
    size: u32,
    ticks: u32,
    seed: u64,
) -> Vec<VehicleSpec> {
    let ModelSettings { fleet, radio, .. } = settings;
    let (mut placement, mut failure) =
        (Stream::Placement.generator(seed), Stream::RadioFailure.generator(seed));
    let mut counts = vec![0_u32; fleet.types.len()];
    let vehicle = |id| {
        // The next vehicle goes to the type that is farthest below its share (Sainte-Laguë's rule).
        let filled = |index: usize| (f64::from(counts[index]) + 0.5) / fleet.types[index].share;
        let index = (0..counts.len()).min_by(|&a, &b| filled(a).total_cmp(&filled(b)));
        let kind = index.inspect(|&index| counts[index] += 1).map(|index| &fleet.types[index]);
        let (draw, tick): (f64, u32) = (failure.random(), failure.random_range(0..ticks));
        let start = if fleet.start == Start::Demand && !requests.is_empty() {
            requests[placement.random_range(0..requests.len() as u32) as usize].origin
        } else {
            NodeId(placement.random_range(0..network.source_count() as u32))
        };
        let plain = VehicleSpec {
            name: None,
            kind: None,
            traits: fleet.traits(None),
            range_m: radio.range_m,
            cellular: radio.is_cellular(id),
            start,
            leaves: Time::ZERO,
            shifts: Vec::new(),
            breaks: Vec::new(),
            returns: false,
            radio_fails: (draw < radio.failure).then_some(tick),
        };
        plain.of_type(kind, settings)
    };
    (0..size).map(vehicle).collect()
}

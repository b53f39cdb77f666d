//! Which stations are on the air in a tick, and where.

use crate::event::What;
use crate::radio::{Antenna, Role, Station, Topology};
use crate::sim::Scenario;
use crate::sim::world::World;
use crate::state::Context;
use crate::units::NodeId;

/// The sources are numbered after the vehicles, and the roadside units after the sources.
pub(super) fn station_of(source: NodeId, vehicles: usize) -> Station {
    Station(vehicles as u32 + source.0)
}

#[derive(Default)]
pub(super) struct Stations {
    /// Those that relay, or at which someone waits.
    sources: Vec<NodeId>,
}

impl Stations {
    pub(super) fn place(&mut self, topology: &mut Topology, world: &mut World, context: &Context) {
        let Scenario { settings, ref fleet, roadside_units, .. } = *world.scenario;
        let (network, radio) = (context.network, &settings.radio);
        let tick = context.now.in_ticks(context.tick_length);
        for (plan, spec) in world.plans.iter().zip(fleet) {
            if spec.radio_fails == Some(tick) {
                plan.record(context.now, What::RadioFailure, &mut world.log);
            }
        }
        self.sources.clear();
        if radio.sources_relay {
            self.sources.extend(network.sources());
        } else {
            self.sources.extend(world.announcing().map(|id| context.request(id).origin));
            self.sources.sort_unstable();
            self.sources.dedup();
        }
        let working = world.plans.iter().zip(fleet).filter(|(_, spec)| {
            spec.radio_fails.is_none_or(|fails| tick < fails) && spec.is_on_shift(context.now)
        });
        let vehicles = working.map(|(plan, spec)| Antenna {
            station: Station(plan.vehicle.0),
            role: if spec.cellular { Role::CellularVehicle } else { Role::Vehicle },
            position: plan.position(context),
            range_m: spec.range_m,
        });
        let fixed =
            |station, role, position| Antenna { station, role, position, range_m: radio.range_m };
        let source = |&node: &NodeId| {
            fixed(station_of(node, fleet.len()), Role::Source, network.position(node))
        };
        let first_unit = (fleet.len() + network.source_count()) as u32;
        let units = (first_unit..).zip(roadside_units).map(|(station, &place)| {
            fixed(Station(station), Role::RoadsideUnit, network.plane().project(place))
        });
        let (relays, listeners) =
            self.sources.split_at(if radio.sources_relay { self.sources.len() } else { 0 });
        topology.update(
            vehicles.chain(relays.iter().map(source)).chain(units),
            listeners.iter().map(source),
        );
    }
}

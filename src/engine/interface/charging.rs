//! What a repositioner knows of batteries and chargers, and how it has a vehicle charge.

use super::repositioner::Situation;
use crate::network::Leg;
use crate::state::{Plan, Rejected};
use crate::units::{NodeId, Time, VehicleId};

/// A vehicle's battery at the start of a tick.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Battery {
    /// What it holds when full.
    pub kwh: f64,
    /// The share of that which is left.
    pub charge: f64,
    /// The share that is free for further trips. The rest is for its stops, for the way to a charger and
    /// to its depot, and its reserve.
    pub spare: f64,
    /// Where it was sent to charge, until it leaves there.
    pub charger: Option<NodeId>,
    /// Once it is there: when it gets a plug, or got it.
    pub turn: Option<Time>,
}

impl Situation<'_> {
    /// That of a vehicle that it decides for, if it has one.
    pub fn battery(&self, vehicle: VehicleId) -> Option<Battery> {
        let plan = &self.plans[self.place_of(vehicle)?];
        let (battery, (heading, _, range)) = (plan.battery?, plan.schedule.at_its_end());
        Some(Battery {
            kwh: battery.kwh,
            charge: plan.charge()?,
            spare: battery.share_for(range? - plan.schedule.needed(self.network(), heading)),
            charger: plan.visit().map(|visit| visit.charger),
            turn: plan.visit().and_then(|visit| visit.turn),
        })
    }

    /// When each plug of a charger is free, once all who are there have had their turns. The soonest
    /// comes first. Beside agents, it is known only while the vehicle stands there.
    pub fn plugs_free_at(&self, charger: NodeId) -> Option<&[Time]> {
        let is_seen = self.is_central() || self.plans[0].stands_at(charger, self.now());
        Some(&self.plugs[self.network().charger_at(charger).filter(|_| is_seen)?])
    }

    /// A vehicle's drive from its last stop to a charger. `None` if it may not be sent there: that is
    /// beyond its range or its shift, or would keep it from its depot.
    pub fn way_to_charger(&self, vehicle: VehicleId, charger: NodeId) -> Option<Leg> {
        let plan = &self.plans[self.place_of(vehicle)?];
        plan.way_to_charger(self.network(), charger, self.context.tick_length)
    }

    /// Has a vehicle make its stops, drive to a charger, wait its turn, and charge up to a share of its
    /// battery. It takes no requests meanwhile. This replaces an earlier order.
    ///
    /// # Errors
    /// If it has no [way to that charger](Self::way_to_charger), or the share is not from 0 to 1.
    pub fn charge(
        &mut self,
        vehicle: VehicleId,
        charger: NodeId,
        up_to: f64,
    ) -> Result<(), Rejected> {
        let place = self.place_of(vehicle).ok_or(Rejected)?;
        self.plans[place].send_to_charge(self.context, charger, up_to, self.log)
    }

    /// Puts a vehicle that was sent to charge back into service.
    ///
    /// # Errors
    /// If it was not sent, or has no charge to spare.
    pub fn stop_charging(&mut self, vehicle: VehicleId) -> Result<(), Rejected> {
        let may_stop =
            |plan: &Plan| plan.visit().is_some() && plan.has_range_enough(self.network());
        let place = self.place_of(vehicle).filter(|&place| may_stop(&self.plans[place]));
        self.plans[place.ok_or(Rejected)?].end_errand(self.context.now, self.log);
        Ok(())
    }
}

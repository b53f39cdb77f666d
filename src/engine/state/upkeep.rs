//! How a plan takes up an [`Errand`], and ends it.

use super::errand::{Errand, Visit};
use super::{Context, Log, Plan, Rejected};
use crate::event::What;
use crate::network::{Leg, Move, Network};
use crate::units::{Distance, NodeId, Time};

impl Plan {
    pub(crate) fn visit(&self) -> Option<Visit> {
        match self.errand? {
            Errand::Charge(visit) => Some(visit),
            Errand::Return(_) => None,
        }
    }

    pub(crate) fn is_returning(&self) -> bool {
        matches!(self.errand, Some(Errand::Return(_)))
    }

    /// The share of its battery that is left at the end of the link that it is on.
    pub(crate) fn charge(&self) -> Option<f64> {
        Some(self.battery?.charge_at(self.schedule.range()?))
    }

    pub(crate) fn stands_at(&self, node: NodeId, now: Time) -> bool {
        self.schedule.start() == node && self.last_drive.is_none_or(|last| last.arrives <= now)
    }

    /// The drive from its last stop to a charger, if it may make that. It must get there in its shift and
    /// on its range, though the reserve may take it to the nearest. It must also have the room and the time to charge
    /// what it needs, and then to be back at its depot.
    pub(crate) fn way_to_charger(
        &self,
        network: &Network,
        node: NodeId,
        tick: Time,
    ) -> Option<Leg> {
        let (battery, schedule) = (self.battery?, &self.schedule);
        let power_kw = network.chargers()[network.charger_at(node)?].power_kw;
        let (from, time, range) = schedule.at_its_end();
        let (there, leg) = network.fastest_stop(from, node);
        let (arrival, left) = (time + leg.time, range? - leg.distance);
        let is_nearest = || leg.distance == network.distance_to_charger(from);
        let in_range = left >= Distance::ZERO || left >= -battery.in_reserve() && is_nearest();
        let in_shift = leg.time == Time::ZERO || arrival <= schedule.shift_end();
        let needed =
            Some(schedule.needed(network, there)).filter(|&it| it <= battery.range_at(1.0))?;
        let charging = battery.time_to_gain(power_kw, needed - left);
        // It leaves a charger only at the start of a tick.
        let in_time = schedule.depot() == Some(node)
            || schedule.lateness(network, there, arrival + charging + tick.times(2)) <= Time::ZERO;
        (in_range && in_shift && in_time && !self.is_returning()).then_some(leg)
    }

    /// `share` is of its battery. It charges what it needs in any case.
    pub(crate) fn send_to_charge(
        &mut self,
        context: &Context,
        charger: NodeId,
        share: f64,
        log: &mut Log,
    ) -> Result<(), Rejected> {
        let Context { network, now, tick_length, .. } = *context;
        let battery = self.battery.filter(|_| (0.0..=1.0).contains(&share)).ok_or(Rejected)?;
        let present = self.visit().filter(|visit| visit.charger == charger);
        if present.is_none() {
            self.way_to_charger(network, charger, tick_length).ok_or(Rejected)?;
        }
        let (there, _) = network.fastest_stop(self.schedule.at_its_end().0, charger);
        let least = self.schedule.needed(network, there).min(battery.range_at(1.0));
        let up_to = battery.range_at(share).max(least);
        if let Some(visit) = present {
            self.errand = Some(Errand::Charge(Visit { up_to, ..visit }));
            return Ok(());
        }
        self.end_errand(now, log);
        let visit = Visit { charger, up_to, arrived: None, turn: None, plugged_with: None };
        self.begin(Errand::Charge(visit), now, log);
        // This needs no driving, so it may be off shift.
        if self.schedule.stops().is_empty() && self.stands_at(charger, now) {
            self.arrive(network, now, log);
        }
        Ok(())
    }

    /// Whether it has the range to reach a charger and its depot after its stops.
    pub(crate) fn has_range_enough(&self, network: &Network) -> bool {
        let (heading, _, range) = self.schedule.at_its_end();
        range.is_none_or(|range| range >= self.schedule.needed(network, heading))
    }

    /// Whether its battery lasts for a move, if need be on the reserve.
    pub(crate) fn has_charge_for(&self, next: &Move) -> bool {
        let all = self.battery.zip(self.schedule.range());
        all.is_none_or(|(battery, range)| next.leg.distance <= range + battery.in_reserve())
    }

    pub(crate) fn begin(&mut self, errand: Errand, time: Time, log: &mut Log) {
        let what = match errand {
            Errand::Return(depot) => What::ToDepot(depot),
            Errand::Charge(visit) => What::ToCharger(visit.charger),
        };
        self.record(time, what, log);
        (self.errand, self.target) = (Some(errand), None);
        self.schedule.set_away(true);
    }

    /// At the place of its errand.
    pub(crate) fn arrive(&mut self, network: &Network, time: Time, log: &mut Log) {
        self.schedule.pull_over(network);
        let Some(visit) = self.visit() else { return self.end_errand(time, log) };
        self.errand = Some(Errand::Charge(Visit { arrived: Some(time), ..visit }));
        self.record(time, What::Queue(visit.charger), log);
    }

    pub(crate) fn end_errand(&mut self, time: Time, log: &mut Log) {
        let what = match self.errand.take() {
            None => return,
            Some(Errand::Return(depot)) => What::AtDepot(depot),
            Some(Errand::Charge(it)) if it.plugged_with.is_some() => What::Unplug(it.charger),
            Some(Errand::Charge(it)) => What::SkipCharger(it.charger),
        };
        self.record(time, what, log);
        self.schedule.set_away(false);
    }
}

//! What a vehicle must still be able to do after its last stop: reach a charger, and be back at its depot.

use super::stops::Schedule;
use crate::network::{Heading, Move, Network};
use crate::units::{Distance, Time};

/// By how much a vehicle would fail to.
#[derive(Clone, Copy)]
pub(super) enum Shortfall {
    Time(Time),
    Range(Distance),
}

impl Schedule {
    /// Whether the vehicle can make these stops, and then reach a charger and be back at its depot in
    /// time. An insertion always can. What is left [`without`](Self::without) a request seldom cannot: the
    /// faster way may be the longer one. The engine refuses such a schedule only if it adds a request.
    #[inline]
    pub fn can_finish(&self, network: &Network) -> bool {
        !self.is_tethered() || self.shortfall(network).is_none()
    }

    /// Likewise for an empty vehicle that makes a move.
    pub(crate) fn can_finish_after(&self, network: &Network, next: &Move) -> bool {
        let mut after = self.emptied(0);
        after.drive(next);
        after.can_finish(network)
    }

    #[inline(always)]
    pub(crate) fn is_tethered(&self) -> bool {
        self.range.is_some() || self.rules.depot.is_some()
    }

    pub(super) fn shortfall(&self, network: &Network) -> Option<Shortfall> {
        let (heading, time, range) = self.at_its_end();
        let late = self.lateness(network, heading, time);
        let lack = range.map_or(Distance::ZERO, |range| self.needed(network, heading) - range);
        let late = (late > Time::ZERO).then_some(Shortfall::Time(late));
        late.or((lack > Distance::ZERO).then_some(Shortfall::Range(lack)))
    }

    /// Its heading after the last stop, when that is over, and its range then.
    pub(crate) fn at_its_end(&self) -> (Heading, Time, Option<Distance>) {
        (self.last_heading(), self.end(), self.range.map(|range| range - self.distance()))
    }

    /// The range that it must have there: for a charger, and for its depot and a charger from that.
    pub(crate) fn needed(&self, network: &Network, at: Heading) -> Distance {
        let by_depot = self.rules.depot.map(|depot| {
            let (there, leg) = network.fastest_stop(at, depot.node);
            leg.distance + network.distance_to_charger(there)
        });
        network.distance_to_charger(at).max(by_depot.unwrap_or_default())
    }

    /// How late it would be at its depot, if it were free there and then. Zero or less is in time.
    pub(crate) fn lateness(&self, network: &Network, at: Heading, time: Time) -> Time {
        self.rules.depot.map_or(Time::ZERO, |depot| {
            let by = depot.longest_route.map_or(depot.by, |it| depot.by.min(self.sets_off() + it));
            time.max(depot.not_before) + network.fastest_stop(at, depot.node).1.time - by
        })
    }

    /// When it must set off for its depot. `None` if it is there, or has a break to take first.
    pub(crate) fn time_to_return(&self, network: &Network) -> Option<Time> {
        let depot = self.rules.depot.filter(|depot| depot.node != self.start)?;
        let began = self.rules.shift.map_or(Time::ZERO, |(start, _)| start);
        (began >= depot.not_before)
            .then(|| depot.by - network.fastest_stop(self.heading, depot.node).1.time)
    }
}

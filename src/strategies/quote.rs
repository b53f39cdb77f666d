//! What taking a request, or giving one up, would mean to an agent.

use odtsim::{Cost, Request, Schedule, Time, Vehicle};

use super::appraisal::{Appraisal, Least};
use super::foresight::{ByPressure, Hearsay, waited};
use super::valuation::{Valuation, worth};

/// With foresight, each second of a request's direct ride adds this many to its worth, and each that it has
/// waited that many.
const REFUND: ByPressure = [1.0, 1.7];
const URGENCY: ByPressure = [2.0, 0.7];

pub(super) struct Quote {
    /// The request's worth less the cost.
    pub surplus: Cost,
    pub cost: Cost,
    /// How much more the vehicle would have given to it.
    spare: Cost,
}

impl Valuation {
    /// With foresight a ride pays several times for its time, so that a long one would seem to earn less
    /// than a short one. It gets some of that back. It is also worth the more the longer it has waited,
    /// since fewer others can still serve it.
    pub(super) fn worth<M>(&self, vehicle: &Vehicle<'_, M>, request: &Request) -> Cost {
        let refund = self.foresight.as_ref().map_or(Time::ZERO, |it| {
            let (ride_s, waited_s) =
                (request.direct.time.seconds(), waited(request, it.now).seconds());
            Time::from_seconds(it.pick(REFUND) * ride_s + it.pick(URGENCY) * waited_s)
        });
        worth(vehicle.fare(request)) + self.of_time(vehicle.schedule(), refund)
    }

    /// For adding a request to a schedule, if the surplus is above `floor` and the allowance covers it. An
    /// empty vehicle has no better use for its time, and so needs no allowance.
    pub(super) fn quote_above<M>(
        &self,
        vehicle: &Vehicle<'_, M>,
        to: &Appraisal<'_, Hearsay>,
        request: &Request,
        floor: Cost,
    ) -> Option<Quote> {
        let schedule = to.schedule;
        if !schedule.might_reach(vehicle.network(), request) {
            return None;
        }
        let worth = self.worth(vehicle, request);
        let hearsay = self.foresight.as_ref().filter(|_| !schedule.stops().is_empty());
        let allowance = hearsay.and_then(|it| it.allowance(request));
        let allowance = allowance.map(|allowance| self.of_leg(schedule, allowance));
        let is_covered = |least: Least| allowance.is_none_or(|allowance| least.effort < allowance);
        let insertion = to.insertion_if(request, worth - floor, is_covered)?;
        let (surplus, cost) = (worth - insertion.cost, insertion.cost);
        let spare = allowance.map_or(surplus, |allowance| {
            // A price on the passengers' time uses up nothing of the vehicle.
            let priced = |it: &Schedule| it.cost() - it.cost_of(it.distance());
            allowance - cost + priced(&insertion.schedule) - priced(schedule)
        });
        (spare > Cost::ZERO).then_some(Quote { surplus, cost, spare })
    }

    /// How much better off the vehicle is with `after` than with its present schedule.
    pub(super) fn saving<M>(&self, vehicle: &Vehicle<'_, M>, after: &Schedule) -> Cost {
        let [now, after] =
            [vehicle.schedule(), after].map(|it| self.appraise(vehicle.network(), it));
        let (mut best, mut room) = (Cost::ZERO, Cost::ZERO);
        if self.values_room {
            for request in vehicle.open_requests() {
                if let Some(quote) = self.quote_above(vehicle, &after, request, best)
                    && self.quote_above(vehicle, &now, request, Cost::ZERO).is_none()
                {
                    (best, room) = (quote.surplus, quote.spare);
                }
            }
        }
        now.value() - after.value() + room
    }
}

//! What a schedule is taken to cost.

use odtsim::{BadSetting, Cost, Distance, Leg, Network, Request, Schedule, Time, Vehicle};

use super::appraisal::{Appraisal, Least};
use super::foresight::{ByPressure, Hearsay, waited};

/// A request's fare, plus so much that serving one more outweighs any fare or cost.
pub(super) fn worth(fare: Cost) -> Cost {
    Cost::from_raw(1 << 53) + fare
}

/// With foresight, each second of a request's direct ride adds this many to its worth, and each that it has
/// waited that many.
const REFUND: ByPressure = [1.0, 1.7];
const URGENCY: ByPressure = [2.0, 0.7];

/// What taking a request would mean to a vehicle.
pub(super) struct Quote {
    /// The request's worth less the cost.
    pub surplus: Cost,
    pub cost: Cost,
    /// How much more the vehicle would have given to it.
    spare: Cost,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Valuation {
    /// A second for which the vehicle is tied up weighs as much as driving this many metres.
    pub time_weight_m_per_s: f64,
    /// Whether giving a request away is also worth the open request that it makes room for.
    pub values_room: bool,
    /// With it, the times that the dispatcher charges for count too.
    pub foresight: Option<Hearsay>,
}

impl Valuation {
    /// The paper's: the length of the route.
    pub(super) const DISTANCE: Self =
        Self { time_weight_m_per_s: 0.0, values_room: false, foresight: None };

    pub(super) fn of(&self, network: &Network, schedule: &Schedule) -> Cost {
        self.appraise(network, schedule).value()
    }

    #[inline]
    pub(super) fn appraise<'a>(
        &'a self,
        network: &'a Network,
        schedule: &'a Schedule,
    ) -> Appraisal<'a, Hearsay> {
        Appraisal::new(self, self.foresight.as_ref(), network, schedule)
    }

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

    /// What a time weighs for the vehicle that has this schedule.
    pub(super) fn of_time(&self, schedule: &Schedule, time: Time) -> Cost {
        self.of_leg(schedule, Leg { time, distance: Distance::ZERO })
    }

    /// What a drive costs the vehicle that has this schedule.
    pub(super) fn of_leg(&self, schedule: &Schedule, leg: Leg) -> Cost {
        // Milliseconds times metres a second are millimetres, and a distance is in centimetres.
        schedule.cost_of(
            leg.distance
                + Distance::from_raw(
                    (leg.time.raw() as f64 * self.time_weight_m_per_s * 0.1) as i64,
                ),
        )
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

/// By default, a second for which a vehicle is tied up weighs as much as driving this many metres.
pub(super) const TIME_WEIGHT_M_PER_S: f64 = 8.0;

pub(super) fn check_time_weight(weight: f64) -> Result<(), BadSetting> {
    BadSetting::unless_within("time_weight_m_per_s", weight, 0.0..=100.0)
}

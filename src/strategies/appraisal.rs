//! One schedule under a [`Valuation`], and what a request would add to it.

use odtsim::{Cost, Estimate, Insertion, Network, Request, Schedule, Time};

use super::foresight::{Foresight, Hearsay, deliveries, last_node, least_near, soonest_pickup};
use super::valuation::Valuation;

/// Lower bounds for an insertion.
#[derive(Clone, Copy)]
pub(super) struct Least {
    pub cost: Cost,
    /// Its part that uses up the vehicle, which leaves out any price on the passengers' time.
    pub effort: Cost,
}

pub(super) struct Appraisal<'a, F> {
    valuation: &'a Valuation,
    foresight: Option<&'a F>,
    network: &'a Network,
    pub schedule: &'a Schedule,
    /// The charge for the drive back from its last stop.
    back: Time,
    /// All the time that counts, and what that weighs.
    time: Time,
    time_cost: Cost,
}

impl Valuation {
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
}

impl<'a, F: Foresight> Appraisal<'a, F> {
    /// With this foresight in place of the valuation's own.
    #[inline]
    pub(super) fn new(
        valuation: &'a Valuation,
        foresight: Option<&'a F>,
        network: &'a Network,
        schedule: &'a Schedule,
    ) -> Self {
        let [back, deliveries] = foresight.map_or([Time::ZERO; 2], |it| {
            let deliveries = deliveries(schedule, it.now()).times(F::DELIVERY_WEIGHT);
            [it.drive_back(network, last_node(schedule)), deliveries]
        });
        let time = schedule.end() - schedule.ready() + deliveries + back;
        let time_cost = valuation.of_time(schedule, time);
        Self { valuation, foresight, network, schedule, back, time, time_cost }
    }

    pub(super) fn value(&self) -> Cost {
        self.schedule.cost() + self.time_cost
    }

    /// The insertion that adds the least distance, priced by the valuation, if that is under `limit`.
    #[inline]
    pub(super) fn insertion_below(&self, request: &Request, limit: Cost) -> Option<Insertion> {
        self.insertion_if(request, limit, |_| true)
    }

    /// The same, but nothing is routed unless what some insertion costs at least `is_of_use`.
    #[inline]
    pub(super) fn insertion_if(
        &self,
        request: &Request,
        limit: Cost,
        is_of_use: impl Fn(Least) -> bool,
    ) -> Option<Insertion> {
        let Self { valuation, foresight, network, schedule, .. } = *self;
        let (mut left, mut farther) = (limit, Time::ZERO);
        if let Some(foresight) = foresight {
            // An insertion never ends a schedule sooner, so what the charges leave is a limit for its driving.
            let mut delivered = soonest_pickup(network, schedule, request);
            if !request.may_walk() {
                delivered += network.time_at_least(request.origin, request.destination);
            }
            let back = |stop| foresight.drive_back(network, stop);
            farther = least_near(network, request, request.destination, back) - self.back;
            let rise = (delivered - foresight.now()).times(F::DELIVERY_WEIGHT);
            left -= valuation.of_time(schedule, rise + farther.min(Time::ZERO));
        }
        let is_good = |estimate: Estimate| {
            let time_cost = self.time_cost_added(estimate, farther);
            let cost = estimate.cost + time_cost;
            cost < limit
                && is_of_use(Least {
                    cost,
                    effort: schedule.cost_of(estimate.distance) + time_cost,
                })
        };
        if valuation.time_weight_m_per_s > 0.0
            && !schedule.might_insert(network, request, left, is_good)
        {
            return None;
        }
        self.routed(request, left).filter(|insertion| insertion.cost < limit)
    }

    /// At least, where the drive back from the request's destination is so much `farther`.
    #[inline]
    fn time_cost_added(&self, estimate: Estimate, farther: Time) -> Cost {
        let charge = self.foresight.map_or(Time::ZERO, |it| {
            (estimate.dropoff - it.now() + estimate.delays).times(F::DELIVERY_WEIGHT)
                + if estimate.is_last { farther } else { Time::ZERO }
        });
        let time = self.time + estimate.end - self.schedule.end() + charge;
        self.valuation.of_time(self.schedule, time) - self.time_cost
    }

    #[inline]
    fn routed(&self, request: &Request, limit: Cost) -> Option<Insertion> {
        let mut insertion = self.schedule.insertion_below(self.network, request, limit)?;
        let after =
            Appraisal::new(self.valuation, self.foresight, self.network, &insertion.schedule);
        insertion.cost = after.value() - self.value();
        Some(insertion)
    }
}

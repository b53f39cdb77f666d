//! What one empty vehicle would gain by standing elsewhere, in metres of its own driving.
//!
//! As beside a dispatcher, it gains by raising its [`chance`]. It cannot know what the others will do, so
//! that counts only as far as a *shortage* shows that vehicles are missed. A vehicle that *explores* also
//! gains by going where there is usually more work, and so more news.

use odtsim::{Distance, Position, Schedule, Time};

use super::atlas::Atlas;
use super::{ONE, Outlook, chance};

/// Demand and supply count within this share of the way that a passenger's patience allows, and at most
/// this far, since news seldom gets farther in time. At least they count within this share of the radius.
const REACH_SHARE: f64 = 0.6;
const MOST_REACH_M: f64 = 1500.0;
const LEAST_REACH_SHARE: f64 = 0.125;
/// The shares of requests left from which on there is a shortage, and at which it is as bad as can be.
const SHORTAGE: [f64; 2] = [0.03, 0.33];
/// Each request that is left needs a vehicle. Of all requests, so does the first of these shares, and the
/// second more in the worst shortage.
const NEED: [f64; 2] = [0.06, 0.2];
/// A vehicle that leaves a place with no work gains this many further rides, and as many again for each
/// ride's time that it has been empty.
const RIDES_GAINED: f64 = 3.0;
/// A place is half as good to explore as any can be, if it has this many times the usual demand, or if so
/// many others stand there.
const AMPLE_DEMAND: f64 = 2.6;
const AMPLE_SUPPLY: f64 = 20.0;

/// What a vehicle believes of a zone, or of all that is in reach of a place.
#[derive(Clone, Copy, Default)]
pub(super) struct Belief {
    /// Its share of the map's requests.
    pub demand: f64,
    /// The share of the map's requests that come from there and that nobody takes soon.
    pub left: f64,
    /// The other vehicles that are empty there, or soon will be.
    pub supply: f64,
}

pub(super) struct Prospects<'a> {
    atlas: &'a Atlas,
    zones: Vec<Belief>,
    reach_m: f64,
    here: Belief,
    /// The vehicles needed for all of a place's share of `demand`, and of `left`.
    needed: [f64; 2],
    /// What it would gain by going from no chance to certainty.
    serving_m: f64,
    /// The same for exploring, the demand in reach of the usual request, and the margin.
    exploring: Option<[f64; 3]>,
}

impl<'a> Prospects<'a> {
    /// At first no place gains anything.
    pub(super) fn new(
        atlas: &'a Atlas,
        zones: Vec<Belief>,
        here: Position,
        outlook: Option<&Outlook>,
    ) -> Self {
        let patience_m = outlook
            .map_or(0.0, |it| it.ride_length.metres() * it.patience.seconds() / it.ride.seconds());
        let reach_m =
            (patience_m * REACH_SHARE).min(MOST_REACH_M).max(atlas.radius_m * LEAST_REACH_SHARE);
        let (needed, serving_m, exploring) = ([0.0; 2], 0.0, None);
        let blank =
            Self { atlas, zones, reach_m, here: Belief::default(), needed, serving_m, exploring };
        Self { here: blank.around(here), ..blank }
    }

    /// `rate` is the map's requests a second. With no shortage, it acts as if there were the `least`.
    pub(super) fn weigh_serving(
        &mut self,
        outlook: &Outlook,
        schedule: &Schedule,
        rate: f64,
        empty_for: Time,
        least: f64,
    ) {
        let left: f64 = self.zones.iter().map(|zone| zone.left).sum();
        let shortage = ((left - SHORTAGE[0]) / (SHORTAGE[1] - SHORTAGE[0])).clamp(least, 1.0);
        let requests = rate * outlook.ride.seconds();
        self.needed = [requests * (NEED[0] + NEED[1] * shortage).max(least), requests];

        let waited = 1.0 + empty_for.seconds() / outlook.ride.seconds();
        let rides = 1.0 + RIDES_GAINED * waited * (1.0 - self.chance(self.here));
        let metre = schedule.cost_of(Distance::from_metres(1.0));
        self.serving_m = shortage * rides * outlook.worth.raw() as f64 / metre.raw() as f64;
    }

    /// Going from the worst place to the best is worth so many times the map's radius. A place gains only
    /// what it has over `margin` times the appeal of this one.
    pub(super) fn weigh_exploring(&mut self, radii: f64, margin: f64) {
        let zones = self.atlas.places().iter().zip(&self.zones);
        let usual: f64 = zones.map(|(&place, zone)| zone.demand * self.around(place).demand).sum();
        self.exploring = Some([radii * self.atlas.radius_m, usual, margin]);
    }

    /// The other empty vehicles in reach.
    pub(super) fn crowd(&self) -> f64 {
        self.here.supply
    }

    pub(super) fn gain_m(&self, place: Position) -> f64 {
        let there = self.around(place);
        self.gain_by(self.chance(there), |usual| appeal(there, usual))
    }

    /// No place gains more.
    pub(super) fn most_gain_m(&self) -> f64 {
        self.gain_by(1.0, |_| 1.0)
    }

    fn gain_by(&self, chance: f64, appeal_there: impl Fn(f64) -> f64) -> f64 {
        let explored = self.exploring.map_or(0.0, |[metres, usual, margin]| {
            metres * (appeal_there(usual) - appeal(self.here, usual) * margin).max(0.0)
        });
        self.serving_m * (chance - self.chance(self.here)) + explored
    }

    fn chance(&self, at: Belief) -> f64 {
        let needed = at.demand * self.needed[0] + at.left * self.needed[1];
        let [needed, supply] = [needed, at.supply].map(|count| (count * ONE as f64) as i64);
        chance(needed, supply) as f64 / ONE as f64
    }

    /// Each zone counts the less the farther it is.
    fn around(&self, place: Position) -> Belief {
        let mut sum = Belief::default();
        for (centre, zone) in self.atlas.places().iter().zip(&self.zones) {
            let [x, y] = [centre.x - place.x, centre.y - place.y];
            let share = (1.0 - (x * x + y * y) / (self.reach_m * self.reach_m)).max(0.0);
            sum.demand += share * zone.demand;
            sum.left += share * zone.left;
            sum.supply += share * zone.supply;
        }
        sum
    }
}

/// From 0 to 1: how good a place is to explore, given the demand in reach of the `usual` request.
fn appeal(of: Belief, usual: f64) -> f64 {
    of.demand / (of.demand + AMPLE_DEMAND * usual) / (1.0 + of.supply / AMPLE_SUPPLY)
}

#[cfg(test)]
mod tests {
    use odtsim::network::fixtures::random;
    use proptest::prelude::*;

    use super::{Atlas, Belief, Prospects};

    proptest! {
        #[test]
        fn no_place_gains_more_than_the_bound(
            zones in prop::collection::vec((0.0..1.0, 0.0..0.2, 0.0..3.0), 40),
            needed in 0.0..50.0,
            (serving_m, radii) in (0.0..9000.0, 0.0..3.0),
        ) {
            let atlas = Atlas::new(&random(0, 40));
            let belief = |&(demand, left, supply)| Belief { demand, left, supply };
            let zones: Vec<_> = zones.iter().map(belief).collect();
            for &here in atlas.places() {
                let blank = Prospects::new(&atlas, zones.clone(), here, None);
                let mut prospects = Prospects { needed: [needed; 2], serving_m, ..blank };
                prospects.weigh_exploring(radii, 1.0);
                for &place in atlas.places() {
                    prop_assert!(prospects.gain_m(place) <= prospects.most_gain_m());
                }
            }
        }
    }
}

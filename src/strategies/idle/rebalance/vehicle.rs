//! Rebalancing beside agents: one vehicle, which weighs its [`Prospects`] on what its [`Lookout`] has
//! gathered. When it has long had no news, it explores.

use odtsim::{Cost, Network, NodeId, Schedule, Situation, Time, VehicleId};

use super::atlas::Atlas;
use super::lookout::{Lookout, Stock};
use super::prospects::Prospects;
use super::{Outlook, RebalanceSettings};

/// It explores after so long with neither work nor news: the first of these, and up to the second more if
/// it knows of requests, half of that at this many.
const WAITS_S: [f64; 2] = [300.0, 400.0];
const WELL_KNOWN: f64 = 30.0;
/// Among this many others it waits twice as long. A dense fleet soon hears where the work is.
const CROWD: f64 = 16.0;
/// What exploring can be worth at first, in radii of the map, and how many times as good a place must seem.
/// A guess understates how places differ, and is often wrong. The worth grows as the wait goes on, so that no
/// corner keeps a vehicle for good.
const BY_HISTORY: [f64; 2] = [13.0, 1.0];
const BY_GUESS: [f64; 2] = [18.0, 1.3];
/// A drive is this much longer than the straight line. To begin, it must gain its own length and this share
/// of the map's radius. To go on, it must gain this share of what is left of it.
const DETOUR: f64 = 1.3;
const LEAST_GAIN: f64 = 0.25;
const PERSEVERANCE: f64 = 0.6;
/// A vehicle looks at about this many zones at a time, and cuts each gain by up to this share at random.
/// So vehicles that know the same part ways, and seldom chase a zone that only seems good.
const ZONES_WEIGHED: usize = 13;
const DOUBT: f64 = 0.5;

pub(super) struct VehicleRebalancer {
    settings: RebalanceSettings,
    lookout: Lookout,
    next_decision: Time,
    /// `None` while it has stops to make or is off shift.
    empty_since: Option<Time>,
}

impl VehicleRebalancer {
    pub(super) fn new(situation: &mut Situation<'_>, settings: RebalanceSettings) -> Self {
        let now = situation.now();
        Self {
            settings,
            lookout: Lookout::new(situation),
            // Vehicles decide at different times, and so hear of each other's moves.
            next_decision: now + Time::from_seconds(situation.random() * settings.every_s),
            empty_since: Some(now),
        }
    }

    pub(super) fn act(&mut self, situation: &mut Situation<'_>, outlook: Option<&Outlook>) {
        let now = situation.now();
        self.lookout.observe(situation, Time::from_seconds(self.settings.memory_s));
        let is_due = now >= self.next_decision;
        let stock = is_due.then(|| {
            self.next_decision = now + Time::from_seconds(self.settings.every_s);
            self.lookout.take_stock(situation)
        });
        let empty =
            situation.schedules().find(|(_, it)| it.stops().is_empty() && it.is_on_shift(now));
        self.empty_since = empty.map(|_| self.empty_since.unwrap_or(now));
        if let Some(((vehicle, schedule), since)) = empty.zip(self.empty_since)
            && (is_due || since == now)
            && outlook.is_none_or(|it| it.worth > Cost::ZERO)
        {
            let stock = stock.unwrap_or_else(|| self.lookout.stock());
            let prospects = self.prospects(situation, &stock, vehicle, schedule, since, outlook);
            let start = schedule.start();
            let bound_for = situation.target(vehicle).unwrap_or(start);
            let (atlas, network) = (&self.lookout.atlas, situation.network());
            let choice = Choice { atlas, network, prospects: &prospects, start, bound_for };
            let place = choice.best_place(prospects.most_gain_m(), || situation.random());
            if place != bound_for {
                situation.move_to(vehicle, place).expect("an empty vehicle can be sent");
            }
        }
        self.lookout.report(situation);
    }

    fn prospects(
        &self,
        situation: &Situation<'_>,
        stock: &Stock,
        vehicle: VehicleId,
        schedule: &Schedule,
        empty_since: Time,
        outlook: Option<&Outlook>,
    ) -> Prospects<'_> {
        let Lookout { ref atlas, rate, informed_at, .. } = self.lookout;
        let (now, here) = (situation.now(), situation.network().position(schedule.start()));
        let mut prospects =
            Prospects::new(atlas, self.lookout.beliefs(stock, vehicle, now), here, outlook);
        if let Some(outlook) = outlook {
            let least = self.settings.taken_weight;
            prospects.weigh_serving(outlook, schedule, rate, now - empty_since, least);
        }
        let (known, crowd) = (stock.known, prospects.crowd() / CROWD);
        let wait_s = WAITS_S[0] + WAITS_S[1] * known / (known + WELL_KNOWN);
        let waits = (now - empty_since.max(informed_at)).seconds() / wait_s / (1.0 + crowd * crowd);
        if waits >= 1.0 {
            let [radii, margin] = if atlas.has_history() { BY_HISTORY } else { BY_GUESS };
            prospects.weigh_exploring(radii * waits.sqrt() * self.liveliness(known, now), margin);
        }
        prospects
    }

    /// From 0 to 1: how far the demand that it remembers still went on, by its last news.
    fn liveliness(&self, known: f64, now: Time) -> f64 {
        // A few requests prove little, so some are added to both.
        const FEW: f64 = 10.0;
        // It learns of only this share of a steady demand.
        const STILL_KNOWN: f64 = 0.75;
        let expected = self.lookout.rate * now.seconds().min(self.settings.memory_s) * STILL_KNOWN;
        let ratio = ((expected + FEW) / (known + FEW)).min(1.0);
        ratio * ratio
    }
}

/// Where an empty vehicle is to wait.
struct Choice<'a> {
    atlas: &'a Atlas,
    network: &'a Network,
    prospects: &'a Prospects<'a>,
    start: NodeId,
    bound_for: NodeId,
}

impl Choice<'_> {
    /// No place gains more than `most_m`.
    fn best_place(&self, most_m: f64, mut random: impl FnMut() -> f64) -> NodeId {
        let Self { atlas, network, prospects, start, bound_for } = *self;
        // Less the drive. `None` if it is plain that this is at most `least_m`.
        let gain_m = |node, cost_share: f64, least_m: f64| {
            let place = network.position(node);
            let drive_m = network.position(start).metres_to(place) * DETOUR * cost_share;
            (most_m - drive_m > least_m).then(|| prospects.gain_m(place) - drive_m)
        };
        if gain_m(bound_for, PERSEVERANCE, 0.0) > Some(0.0) {
            return bound_for;
        }
        let step = atlas.spots.len().div_ceil(ZONES_WEIGHED);
        let first = (random() * step as f64) as usize;
        let (mut best, least_m) = ((0.0, start), LEAST_GAIN * atlas.radius_m);
        for &spot in atlas.spots.iter().skip(first).step_by(step) {
            let gain = gain_m(spot, 1.0, least_m).map_or(0.0, |gain| gain - least_m);
            let gain = gain * (1.0 - DOUBT * random());
            best = if gain > best.0 { (gain, spot) } else { best };
        }
        best.1
    }
}

#[cfg(test)]
mod tests {
    use odtsim::network::fixtures::random;

    use super::super::prospects::Belief;
    use super::super::scrambled;
    use super::{Atlas, Choice, Prospects};

    #[test]
    fn leaving_out_places_too_far_to_pay_leaves_the_choice_as_it_is() {
        let draws = |from| (from..).map(|at| f64::from(scrambled(at)) / 2_f64.powi(32));
        let network = &random(0, 40);
        let (atlas, mut counts) = (&Atlas::new(network), [0; 3]);
        for case in 0..2000 {
            let [start, bound_for] = [case, case / 7].map(|at| atlas.spots[at % atlas.spots.len()]);
            let belief = |draw: f64| Belief { demand: draw.powi(9), ..Belief::default() };
            let zones = draws(100 * case).map(belief).take(atlas.spots.len()).collect();
            let prospects = &mut Prospects::new(atlas, zones, network.position(start), None);
            prospects.weigh_exploring(1.0 + case as f64 / 200.0, 1.0);
            let choice = Choice { atlas, network, prospects, start, bound_for };
            let gains = atlas.spots.iter().map(|&spot| prospects.gain_m(network.position(spot)));
            let tightest = gains.fold(0.0, f64::max);
            let [pruned, plain] = [tightest, f64::INFINITY].map(|most_m| {
                let mut draws = draws(case);
                choice.best_place(most_m, || draws.next().unwrap())
            });
            assert_eq!(pruned, plain);
            counts[[start, bound_for].iter().position(|&it| it == plain).unwrap_or(2)] += 1;
        }
        assert!(counts.iter().all(|&count| count > 20), "stays, goes on, turns: {counts:?}");
    }
}

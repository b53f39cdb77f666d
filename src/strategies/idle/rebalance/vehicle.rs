//! Rebalancing beside agents: one vehicle, which knows what it has heard and what others have told it.
//!
//! It weighs moves as the dispatcher's rebalancer does, on its [`Picture`] of demand and supply. It cannot
//! know what the others will do, so it moves only as far as a [`Shortage`] shows that vehicles are
//! missed. With too little to go on, it explores.

use odtsim::{Cost, Distance, NodeId, Position, Schedule, Situation, Time, VehicleId};

use super::super::super::company::Company;
use super::atlas::Atlas;
use super::picture::Picture;
use super::shortage::Shortage;
use super::{ONE, Outlook, RebalanceSettings, chance};

/// About this many of a vehicle and its neighbours send their picture in a tick: when it has met someone,
/// and when it has not.
const SENDERS: [f64; 2] = [2.0, 0.5];
/// Unless it knows of a shortage, it explores while its picture has fewer requests than the first of
/// these, and the second more for each other empty vehicle.
const LEAST_WORK: [i64; 2] = [4, 2];
/// How long it stands before it explores: at first, and once it has had work or has explored.
const WAITS: [Time; 2] = [Time::from_raw(60_000), Time::from_raw(960_000)];
/// Knowing of this many others, it waits twice as long. A dense fleet soon hears where the work is.
const CROWD: i64 = 6;
/// Some demand counts even with no shortage, so that a few vehicles move before there is one.
const LEAST_NEED: i64 = ONE / 50;
/// The history weighs as much as this many requests of the run.
const HISTORY_WEIGHT: i64 = 400;
/// Demand and supply count within this percentage of the way that a passenger's patience allows, and at
/// most this far, since news seldom gets farther in time.
const REACH_PERCENT: i64 = 60;
const MOST_REACH_M: f64 = 1500.0;
/// A vehicle that leaves a place with no work gains this many further rides.
const RIDES_GAINED: i64 = 3;
/// A drive is this much longer than the straight line, and must gain as much as these metres cost.
const DETOUR: f64 = 1.3;
const LEAST_GAIN_M: f64 = 100.0;
/// Each gain is cut by up to this share at random, so that vehicles which know the same part ways.
const DOUBT: f64 = 0.2;

pub(super) struct VehicleRebalancer {
    settings: RebalanceSettings,
    atlas: Atlas,
    picture: Picture,
    shortage: Shortage,
    company: Company,
    /// Where it last stood or was bound, and that zone.
    stand: Option<(NodeId, usize)>,
    next_decision: Time,
    empty_since: Time,
    /// When it was last on the move.
    standing_since: Time,
    is_exploring: bool,
    /// Whether it has had work or has explored.
    has_tried: bool,
}

impl VehicleRebalancer {
    pub(super) fn new(situation: &mut Situation<'_>, settings: RebalanceSettings) -> Self {
        let (atlas, now) = (Atlas::new(situation.network()), situation.now());
        Self {
            settings,
            picture: Picture::new(atlas.places.len()),
            atlas,
            shortage: Shortage::default(),
            company: Company::default(),
            stand: None,
            // Vehicles decide at different times, and so hear of each other's moves.
            next_decision: now + Time::from_seconds(situation.random() * settings.every_s),
            empty_since: now,
            standing_since: now,
            is_exploring: false,
            has_tried: false,
        }
    }

    pub(super) fn act(&mut self, situation: &mut Situation<'_>, outlook: Option<&Outlook>) {
        self.observe(situation);
        let Some((vehicle, schedule)) = situation.schedules().next() else { return };
        let now = situation.now();
        if !schedule.stops().is_empty() || !schedule.is_on_shift(now) {
            (self.empty_since, self.standing_since) = (now, now);
            self.is_exploring = false;
            self.has_tried |= !schedule.stops().is_empty();
        } else {
            let schedule = schedule.clone();
            let bound_for = situation.target(vehicle).filter(|&node| node != schedule.start());
            if bound_for.is_some() {
                self.standing_since = now;
            }
            let mut place = bound_for.unwrap_or(schedule.start());
            if now >= self.next_decision {
                self.next_decision = now + Time::from_seconds(self.settings.every_s);
                let better = self.decide(situation, vehicle, &schedule, bound_for, outlook);
                if let Some(better) = better.filter(|&better| better != place) {
                    situation.move_to(vehicle, better).expect("an empty vehicle can be sent");
                    place = better;
                }
            }
            let known = self.stand.filter(|stand| stand.0 == place).map(|stand| stand.1);
            let zone =
                known.unwrap_or_else(|| self.atlas.zone_at(situation.network().position(place)));
            self.stand = Some((place, zone));
            self.picture.mark_vehicle(zone, vehicle.index());
        }
        self.tell_neighbours(situation);
    }

    fn observe(&mut self, situation: &Situation<'_>) {
        self.picture.advance(situation.now(), Time::from_seconds(self.settings.memory_s));
        for (_, note) in situation.inbox() {
            self.picture.merge(self.shortage.merge(note));
        }
        self.shortage.observe(situation);
        for request in situation.new_requests() {
            let zone = self.atlas.zone_at(situation.network().position(request.origin));
            self.picture.mark_request(zone, request.id.index(), request.released);
            self.atlas.spots[zone] = request.origin;
        }
    }

    fn tell_neighbours(&mut self, situation: &mut Situation<'_>) {
        let senders = SENDERS[usize::from(!self.company.meet(situation.neighbours()))];
        if self.company.is_chosen(situation.random(), senders) && !self.company.is_empty() {
            let mut note = Vec::new();
            self.shortage.write(&mut note);
            self.picture.write(&mut note);
            situation.send(&note);
        }
    }

    /// `None` is to go on as it is.
    fn decide(
        &mut self,
        situation: &mut Situation<'_>,
        vehicle: VehicleId,
        schedule: &Schedule,
        bound_for: Option<NodeId>,
        outlook: Option<&Outlook>,
    ) -> Option<NodeId> {
        self.atlas.read_history(situation);
        let (now, here) = (situation.now(), situation.network().position(schedule.start()));
        let supply: Vec<_> = self.picture.vehicles_beside(vehicle.index()).collect();
        let known = self.picture.requests().sum::<i64>();
        let (others, is_futile) =
            (supply.iter().sum(), outlook.is_some_and(|it| it.worth <= Cost::ZERO));
        let is_lost = !is_futile
            && self.shortage.degree() < ONE / 2
            && known < LEAST_WORK[0] * ONE + LEAST_WORK[1] * others;
        self.is_exploring &= is_lost && bound_for.is_some();
        if is_lost
            && self.is_time_to_explore(now, others)
            && let Some(spot) = self.atlas.somewhere(here, [(); 4].map(|()| situation.random()))
        {
            (self.is_exploring, self.has_tried) = (true, true);
            return Some(spot);
        }
        let outlook = outlook.filter(|_| known > 0 && !self.is_exploring)?;
        self.best_place(situation, schedule, bound_for, outlook, &supply)
    }

    /// `None` if the place that it is bound for is still worth the drive.
    fn best_place(
        &self,
        situation: &mut Situation<'_>,
        schedule: &Schedule,
        bound_for: Option<NodeId>,
        outlook: &Outlook,
        supply: &[i64],
    ) -> Option<NodeId> {
        let (now, network) = (situation.now(), situation.network());
        let here = network.position(schedule.start());
        let taken = LEAST_NEED.max((self.settings.taken_weight * ONE as f64) as i64);
        let need = taken + (ONE - taken) * self.shortage.degree() / ONE;
        let demand = self.demand(now, outlook, need);
        let patience_m =
            outlook.ride_length.metres() * outlook.patience.seconds() / outlook.ride.seconds();
        let reach = (patience_m * REACH_PERCENT as f64 / 100.0).clamp(1.0, MOST_REACH_M);
        let chance_at = |place| chance_near(place, reach, &self.atlas.places, &demand, supply);

        // The poorer its chance here, and the longer it has been empty, the more staying forgoes.
        let chance_here = chance_at(here);
        let waited = (outlook.ride + (now - self.empty_since)).raw();
        let further = RIDES_GAINED * (ONE - chance_here) * waited / outlook.ride.raw();
        let weight = need * (ONE + further) / ONE;
        let cost =
            |metres: f64| schedule.cost_of(Distance::from_metres(metres * DETOUR)).raw() as f64;
        let gain = |chance: i64, place: Position| {
            let rise = outlook.worth_of(chance - chance_here).raw() as f64 * weight as f64;
            rise / ONE as f64 - cost(here.metres_to(place))
        };
        let centre = |node| self.atlas.places[self.atlas.zone_at(network.position(node))];
        if bound_for.map(centre).is_some_and(|place| gain(chance_at(place), place) > 0.0) {
            return None;
        }
        let mut best = (0.0, schedule.start());
        for ((&place, &spot), &demand) in
            self.atlas.places.iter().zip(&self.atlas.spots).zip(&demand)
        {
            if demand > 0 && gain(ONE, place) > best.0 {
                let gain = gain(chance_at(place), place) - cost(LEAST_GAIN_M);
                let gain = gain * (1.0 - DOUBT * situation.random());
                best = if gain > best.0 { (gain, spot) } else { best };
            }
        }
        Some(best.1)
    }

    /// The wait grows with the vehicles that could go instead.
    fn is_time_to_explore(&self, now: Time, others: i64) -> bool {
        let wait = WAITS[usize::from(self.has_tried)].raw();
        (now - self.standing_since).raw() >= wait * (ONE + (others / CROWD).pow(2) / ONE) / ONE
    }

    /// By zone: the `need`ed share of the requests expected in one and a half rides. They are spread as
    /// the known ones were, and while those are few, as the history's.
    fn demand(&self, now: Time, outlook: &Outlook, need: i64) -> Vec<i64> {
        let known = self.picture.requests().sum::<i64>();
        let total = self.picture.expected(now, outlook.ride) * 3 / 2 * need / ONE;
        let borrowed = if self.atlas.usual.is_empty() { 0 } else { HISTORY_WEIGHT };
        let usual = self.atlas.usual.iter().copied().chain(std::iter::repeat(0));
        let weights =
            self.picture.requests().zip(usual).map(|(own, usual)| own + borrowed * usual / ONE);
        weights.map(|weight| total * weight / (known + borrowed * ONE)).collect()
    }
}

/// Each zone counts the less the farther it is, and not at all beyond `reach` metres.
fn chance_near(
    place: Position,
    reach: f64,
    zones: &[Position],
    demand: &[i64],
    supply: &[i64],
) -> i64 {
    let mut sums = [0, 0];
    for ((zone, demand), supply) in zones.iter().zip(demand).zip(supply) {
        let [x, y] = [zone.x - place.x, zone.y - place.y];
        let share = (ONE as f64 * (1.0 - (x * x + y * y) / (reach * reach)).max(0.0)) as i64;
        sums = [sums[0] + demand * share, sums[1] + supply * share];
    }
    chance(sums[0] / ONE, sums[1] / ONE)
}

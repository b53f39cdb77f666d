//! What one vehicle gathers of demand and supply, from what it hears and from those it meets.

use odtsim::{RequestId, Situation, Time, VehicleId};

use super::super::super::company::Company;
use super::atlas::Atlas;
use super::picture::{Count, Picture};
use super::prospects::Belief;
use super::roster::Roster;

/// About this many of a vehicle and its neighbours send a note in a tick: when it has met someone, and
/// when it has not. One that is alone always sends, since it may have company when the note goes out.
const SENDERS: [f64; 2] = [3.0, 1.0];
/// A request is taken soon if that is within this percentage of its window, or this long after the
/// vehicle first hears of it.
const SOON_PERCENT: i64 = 15;
const TIME_TO_HEAR: Time = Time::from_raw(15_000);
/// The history weighs as much as this many requests of the run, and a guess in its place as that many.
const HISTORY_WEIGHT: f64 = 200.0;
const GUESS_WEIGHT: f64 = 15.0;
/// In the share of requests that are left, earlier ones count this much. A few prove little, so this
/// many that were taken are always counted in.
const EARLIER_WEIGHT: f64 = 0.4;
const PRESUMED_TAKEN: f64 = 10.0;
/// A visit to a zone brings word of about this share of its requests.
const HEARD_ON_A_VISIT: f64 = 0.7;
/// The last rate weighs as much as listening for this long, and fades in about this time.
const LAST_RATE_S: f64 = 8.0;
const RATE_FADES_S: f64 = 900.0;
/// A vehicle is informed while it has word of this much of the whole map's latest time.
const INFORMED_S: f64 = 35.0;
/// Room for the longest note.
const NOTE_BYTES: usize = 7200;

pub(super) struct Lookout {
    pub atlas: Atlas,
    picture: Picture,
    roster: Roster,
    company: Company,
    /// Each with the time by which it should be taken.
    watched: Vec<(RequestId, Time)>,
    /// Of requests a second on the whole map. Without news it stays nearly as it was.
    pub rate: f64,
    rated_at: Time,
    pub informed_at: Time,
}

/// What a decision needs of the requests that a vehicle remembers.
pub(super) struct Stock {
    /// How many they are.
    pub known: f64,
    /// By zone.
    heard: Vec<Count>,
    /// By zone: its share of them, and while they are few, its usual share.
    demand: Vec<f64>,
}

impl Lookout {
    pub(super) fn new(situation: &Situation<'_>) -> Self {
        let atlas = Atlas::new(situation.network());
        Self {
            picture: Picture::new(atlas.places().len()),
            atlas,
            roster: Roster::default(),
            company: Company::default(),
            watched: Vec::new(),
            rate: 0.0,
            rated_at: situation.now(),
            informed_at: situation.now(),
        }
    }

    pub(super) fn observe(&mut self, situation: &Situation<'_>, memory: Time) {
        let (now, network) = (situation.now(), situation.network());
        self.picture.advance(now, memory);
        situation.inbox().for_each(|(_, note)| self.roster.merge(self.picture.merge(note)));
        for request in situation.new_requests() {
            let zone = self.atlas.zone_of(network, request.origin);
            self.picture.mark_heard(zone, request);
            self.atlas.spots[zone] = request.origin;
            let soon = (request.window_close - request.window_open).raw() * SOON_PERCENT / 100;
            let due = (request.window_open + Time::from_raw(soon)).max(now + TIME_TO_HEAR);
            self.watched.extend((due <= request.window_close).then_some((request.id, due)));
        }
        let due: Vec<_> = self.watched.extract_if(.., |it| it.1 <= now).map(|it| it.0).collect();
        let open = situation.open_requests().take_while(|_| !due.is_empty());
        for request in open.filter(|request| due.contains(&request.id)) {
            self.picture.mark_left(self.atlas.zone_of(network, request.origin), request);
        }
    }

    /// Notes where its own vehicle is and will next be empty, and passes on all that it knows.
    pub(super) fn report(&mut self, situation: &mut Situation<'_>) {
        let (now, network) = (situation.now(), situation.network());
        let own = situation.schedules().find(|(_, schedule)| schedule.is_on_shift(now));
        let Some((vehicle, schedule)) = own else { return };
        let (end, busy) = match schedule.stops().last() {
            Some(last) => (last.node, schedule.end() - now),
            None => (situation.target(vehicle).unwrap_or(schedule.start()), Time::ZERO),
        };
        self.picture.mark_visit(self.atlas.zone_of(network, schedule.start()));
        self.roster.enter(vehicle, self.atlas.zone_of(network, end), now, busy);

        let senders = SENDERS[usize::from(!self.company.meet(situation.neighbours()))];
        if self.company.is_chosen(situation.random(), senders) {
            let mut note = Vec::with_capacity(NOTE_BYTES);
            self.picture.write(&mut note);
            self.roster.write(&mut note);
            situation.send(&note);
        }
    }

    /// Brings the history, the rate and `informed_at` up to date.
    pub(super) fn take_stock(&mut self, situation: &Situation<'_>) -> Stock {
        let now = situation.now();
        self.atlas.read_history(situation);
        let stock = self.stock();
        let (requests, seconds) = self.picture.lately(now, &stock.demand);
        let passed = now - std::mem::replace(&mut self.rated_at, now);
        let last = self.rate / (1.0 + passed.seconds() / RATE_FADES_S);
        self.rate = (requests + last * LAST_RATE_S) / (seconds * HEARD_ON_A_VISIT + LAST_RATE_S);
        if seconds > INFORMED_S {
            self.informed_at = now;
        }
        stock
    }

    pub(super) fn stock(&self) -> Stock {
        let heard: Vec<_> = self.picture.heard().collect();
        let known: f64 = heard.iter().map(|it| it.all()).sum();
        let borrowed = if self.atlas.has_history() { HISTORY_WEIGHT } else { GUESS_WEIGHT };
        let zones = heard.iter().zip(&self.atlas.usual);
        let demand = zones.map(|(own, usual)| (own.all() + borrowed * usual) / (known + borrowed));
        Stock { known, demand: demand.collect(), heard }
    }

    /// By zone.
    pub(super) fn beliefs(&self, stock: &Stock, own: VehicleId, now: Time) -> Vec<Belief> {
        let weighed = |count: Count| count.weighed(EARLIER_WEIGHT);
        let heard = stock.heard.iter().copied().map(weighed).sum::<f64>() + PRESUMED_TAKEN;
        let supply = self.roster.supply_beside(own, self.atlas.places().len(), now);
        let zones = stock.demand.iter().zip(self.picture.left().map(weighed)).zip(supply);
        zones
            .map(|((&demand, left), supply)| Belief { demand, left: left / heard, supply })
            .collect()
    }
}

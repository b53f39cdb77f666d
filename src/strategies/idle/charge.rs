//! `charge`, the built-in `charging.rule`: a vehicle charges when it must, and early when demand is low.
//!
//! It *must* once it has little charge to spare, and then goes where it expects to be done first. Demand is
//! *low* where a vehicle has had nothing to do for a while. It then goes only to a plug that it expects
//! to be free.
//!
//! A dispatcher sees all queues, and counts the vehicles on their way. An agent goes by its [`Sightings`].

use odtsim::{
    BadSetting, Battery, Charger, Repositioner, Situation, Strategy, StrategySettings, Time,
    VehicleId,
};
use serde::{Deserialize, Serialize};

use super::sightings::Sightings;

/// How often it decides, and how often an agent passes on what it knows.
const EVERY: Time = Time::from_raw(30_000);
/// A vehicle leaves a queue for another charger if that saves so much.
const WORTH_MOVING: Time = Time::from_raw(600_000);
/// After it has left a queue, it does not charge early for so long. The others would be no shorter.
const DISCOURAGED: Time = Time::from_raw(1_800_000);
/// Off shift at a charger, it plugs in for this share of its battery or more.
const WORTH_TOPPING_UP: f64 = 0.02;

pub(super) fn strategy() -> Strategy {
    Strategy::threaded_repositioner_with("charge", ChargeSettings::default(), |&settings| Charge {
        settings,
        next_round: Time::ZERO,
        last_busy: Vec::new(),
        sightings: Sightings::default(),
    })
}

/// All but `idle_s` are shares of the battery.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ChargeSettings {
    least_spare: f64,
    early_below: f64,
    idle_s: f64,
    up_to: f64,
}

impl Default for ChargeSettings {
    fn default() -> Self {
        Self { least_spare: 0.1, early_below: 0.6, idle_s: 120.0, up_to: 0.9 }
    }
}

impl StrategySettings for ChargeSettings {
    fn check(&self) -> Result<(), BadSetting> {
        BadSetting::unless_within("least_spare", self.least_spare, 0.0..=1.0)?;
        BadSetting::unless_within("early_below", self.early_below, 0.0..=1.0)?;
        BadSetting::unless_within("idle_s", self.idle_s, 0.0..=86_400.0)?;
        BadSetting::unless_within("up_to", self.up_to, 0.0..=1.0)
    }
}

struct Charge {
    settings: ChargeSettings,
    next_round: Time,
    /// For each vehicle that it decides for. It may lie ahead, for one that is discouraged.
    last_busy: Vec<Time>,
    sightings: Sightings,
}

/// What a vehicle expects of one charger.
#[derive(Clone, Copy)]
struct Prospect {
    charger: usize,
    waits: bool,
    done: Time,
}

/// By charger: when each plug is expected to be free.
type Plugs = Vec<Vec<Time>>;

impl Repositioner for Charge {
    fn reposition(&mut self, situation: &mut Situation<'_>) {
        let now = situation.now();
        self.last_busy.resize(situation.schedules().len(), now);
        for (last, (_, schedule)) in self.last_busy.iter_mut().zip(situation.schedules()) {
            *last = if schedule.stops().is_empty() { *last } else { now.max(*last) };
        }
        if !situation.is_central() {
            self.sightings.update(situation);
        }
        if now < self.next_round {
            return;
        }
        // Agents take their turns at different moments.
        let share =
            if now == Time::ZERO && !situation.is_central() { situation.random() } else { 1.0 };
        self.next_round = now + Time::from_seconds(share * EVERY.seconds());
        self.sightings.pass_on(situation);

        let electric = |(place, (id, _))| Some((id, situation.battery(id)?, place));
        let mut fleet: Vec<_> = situation.schedules().enumerate().filter_map(electric).collect();
        fleet.sort_by(|a, b| a.1.spare.total_cmp(&b.1.spare));
        let mut plugs = self.expected(situation, &fleet);
        for (vehicle, battery, place) in fleet {
            self.decide(situation, vehicle, battery, place, &mut plugs);
        }
    }
}

impl Charge {
    fn expected(&self, situation: &Situation<'_>, fleet: &[(VehicleId, Battery, usize)]) -> Plugs {
        let (network, heard) = (situation.network(), self.sightings.expected(situation.now()));
        let known =
            |(place, charger): (usize, &Charger)| match situation.plugs_free_at(charger.node) {
                Some(seen) => seen.to_vec(),
                None => vec![heard[place]],
            };
        let mut plugs: Plugs = network.chargers().iter().enumerate().map(known).collect();
        for &(vehicle, battery, _) in fleet.iter().filter(|it| it.1.turn.is_none()) {
            let place = battery.charger.and_then(|node| network.charger_at(node));
            if let Some(prospect) =
                place.and_then(|at| self.prospect(situation, vehicle, battery, at, &plugs))
            {
                book(&mut plugs, prospect);
            }
        }
        plugs
    }

    fn decide(
        &mut self,
        situation: &mut Situation<'_>,
        vehicle: VehicleId,
        battery: Battery,
        place: usize,
        plugs: &mut Plugs,
    ) {
        let ChargeSettings { least_spare, early_below, idle_s, up_to } = self.settings;
        let (now, network, schedule) =
            (situation.now(), situation.network(), schedule_of(situation, vehicle));
        let (must, idle) = (battery.spare < least_spare, now - self.last_busy[place]);
        let (here, is_resting) = (network.charger_at(schedule.start()), !schedule.is_on_shift(now));
        let best = || {
            let all = (0..plugs.len())
                .filter_map(|at| self.prospect(situation, vehicle, battery, at, plugs));
            all.filter(|it| must || !it.waits).min_by_key(|it| it.done)
        };
        let chosen = match (battery.charger, battery.turn.zip(here)) {
            _ if battery.charge + WORTH_TOPPING_UP > up_to && battery.charger.is_none() => None,
            (None, _) if is_resting => {
                here.and_then(|at| self.prospect(situation, vehicle, battery, at, plugs))
            }
            (None, _) if must || battery.charge < early_below && idle.seconds() >= idle_s => best(),
            (Some(_), Some((turn, here)))
                if turn > now + WORTH_MOVING && schedule.ready() <= now =>
            {
                let done = turn + self.time_at(&network.chargers()[here], battery);
                if must {
                    best().filter(|it| it.charger != here && it.done + WORTH_MOVING < done)
                } else {
                    // It stays if it cannot do without.
                    situation.stop_charging(vehicle).ok();
                    self.last_busy[place] = now + DISCOURAGED;
                    None
                }
            }
            _ => None,
        };
        if let Some(prospect) = chosen {
            let node = network.chargers()[prospect.charger].node;
            situation.charge(vehicle, node, up_to).expect("it has a way there");
            book(plugs, prospect);
        }
    }

    fn prospect(
        &self,
        situation: &Situation<'_>,
        vehicle: VehicleId,
        battery: Battery,
        place: usize,
        plugs: &Plugs,
    ) -> Option<Prospect> {
        let (charger, free) = (&situation.network().chargers()[place], plugs[place][0]);
        let way = situation.way_to_charger(vehicle, charger.node)?;
        let arrival = schedule_of(situation, vehicle).end() + way.time;
        let done = arrival.max(free) + self.time_at(charger, battery);
        Some(Prospect { charger: place, waits: free > arrival, done })
    }

    fn time_at(&self, charger: &Charger, battery: Battery) -> Time {
        let kwh = (self.settings.up_to - battery.charge).max(0.0) * battery.kwh;
        Time::from_seconds(3600.0 * kwh / charger.power_kw)
    }
}

fn book(plugs: &mut Plugs, prospect: Prospect) {
    plugs[prospect.charger][0] = prospect.done;
    plugs[prospect.charger].sort();
}

fn schedule_of<'s>(situation: &'s Situation<'_>, vehicle: VehicleId) -> &'s odtsim::Schedule {
    situation.schedule(vehicle).expect("it decides for this vehicle")
}

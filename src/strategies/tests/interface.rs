//! What the public interface lets a strategy see and do, and what it does not.

use std::convert::Infallible;

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::testing::{Case, Trace, simulate};
use odtsim::event::What;
use odtsim::sim::Strategy;
use odtsim::{
    Agent, BadSetting, Dispatcher, Fleet, Habit, NodeId, Repositioner, Situation, StrategySettings,
    Time, Vehicle, VehicleId,
};

fn run(case: &Case, strategy: &Strategy) -> Trace {
    simulate(&case.scenario(), strategy).unwrap()
}

fn total(trace: &Trace, name: &str) -> f64 {
    trace.measures.iter().find(|measure| measure.name == name).map_or(0.0, |measure| measure.sum)
}

fn count(trace: &Trace, matches: fn(What) -> bool) -> usize {
    trace.events.iter().filter(|event| matches(event.what)).count()
}

#[derive(Default, Serialize, Deserialize)]
struct Gather {
    source: u32,
}

impl StrategySettings for Gather {
    fn check(&self) -> Result<(), BadSetting> {
        BadSetting::unless_within("source", self.source, 0..=3)
    }
}

impl Dispatcher for Gather {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        let source = NodeId::from_index(self.source);
        for vehicle in fleet.schedules().map(|(id, _)| id).collect::<Vec<_>>() {
            fleet.move_to(vehicle, source).unwrap();
            assert!(fleet.move_to(vehicle, NodeId::from_index(999)).is_err());
            if fleet.now().seconds() == 595.0 {
                fleet.measure(
                    "away",
                    fleet.position(vehicle).metres_to(fleet.network().position(source)),
                );
            }
        }
    }
}

fn gather(given: serde_json::Value) -> Strategy {
    let strategy = Strategy::dispatcher_with("gather", Gather::default(), |own| Gather { ..*own });
    strategy.configured(given.as_object().unwrap().clone()).unwrap()
}

#[test]
fn vehicles_go_where_a_strategys_own_setting_sends_them_and_stand_there() {
    let case = Case::random(1001);
    let trace = run(&case, &case.equip(&gather(json!({ "source": 3 }))));
    assert_eq!((trace.measures[0].count, total(&trace, "away")), (case.fleet_size.into(), 0.0));
    let mut places: Vec<_> = case.scenario().fleet.iter().map(|spec| spec.start).collect();
    assert!(places.iter().any(|&start| start != NodeId(3)));
    for event in &trace.events {
        if let What::Drive(edge, ..) = event.what {
            places[event.vehicle.index()] = case.network.edge(edge).to;
        }
    }
    assert!(places.iter().all(|&place| place == NodeId(3)));
}

#[test]
fn a_strategys_own_setting_gets_the_usual_error() {
    let error = gather(json!({ "source": 4 })).check().unwrap_err();
    let error = error.into_error(|field| format!("strategy.gather.{field}")).to_string();
    assert!(
        error.contains("`strategy.gather.source` cannot be 4") && error.contains("from 0 to 3")
    );
}

/// Counts what it is told, and sends each empty vehicle to the newest request.
#[derive(Default)]
struct Follow;

impl Repositioner for Follow {
    fn reposition(&mut self, situation: &mut Situation<'_>) {
        situation.measure("heard", situation.new_requests().count() as f64);
        let Some(request) = situation.new_requests().last() else { return };
        let vehicles: Vec<_> =
            situation.schedules().map(|(id, s)| (id, s.stops().is_empty())).collect();
        for (vehicle, is_empty) in vehicles {
            assert_eq!(situation.move_to(vehicle, request.origin).is_ok(), is_empty);
        }
    }
}

#[test]
fn a_repositioner_joins_any_strategy_and_knows_only_what_that_one_does() {
    let mut case = Case::random(1002);
    let follow = Strategy::repositioner::<Follow>("follow");
    for strategy in case.strategies() {
        let trace = run(&case, &strategy.with_repositioner(&follow));
        let heard = count(&trace, |what| matches!(what, What::Heard(_)));
        let known = if trace.airtime.bytes == 0 { case.requests.len() } else { heard };
        assert!(known > 0 && total(&trace, "heard") == known as f64, "{}", strategy.name());
    }
    case.settings.radio.loss = 1.0;
    let deaf = run(&case, &case.strategy("greedy").with_repositioner(&follow));
    assert_eq!(count(&deaf, |what| matches!(what, What::Drive(..))), 0);
}

#[derive(Default)]
struct SendOnce;

impl Repositioner for SendOnce {
    fn reposition(&mut self, situation: &mut Situation<'_>) {
        if situation.now() == Time::ZERO {
            situation.move_to(VehicleId(0), NodeId(0)).unwrap();
        }
    }
}

#[test]
fn a_ride_ends_a_vehicles_errand() {
    let mut case = Case::random(1002);
    case.fleet_size = 1;
    case.requests
        .retain(|request| request.released > Time::ZERO && request.destination != NodeId(0));
    case.requests.truncate(1);
    case.requests[0] = case.requests[0].with(|it| {
        (it.id.0, it.window_close, it.deadline) = (0, Time(300_000), Time::UNLIMITED);
    });
    let once = Strategy::repositioner::<SendOnce>("once");
    let trace = run(&case, &case.strategy("central").with_repositioner(&once));
    assert!(matches!(trace.events.last().unwrap().what, What::Dropoff(_, _)));
}

#[test]
fn an_empty_vehicle_wanders_only_in_its_shift() {
    let mut case = Case::random(1002);
    case.settings.fleet.idle = "maraud".into();
    case.requests.clear();
    let mut scenario = case.scenario();
    scenario.fleet[0].shifts = vec![(Time::ZERO, Time(100_000))];
    let trace = simulate(&scenario, &case.strategy("central")).unwrap();
    let drives = trace.events.iter().filter(|event| matches!(event.what, What::Drive(..)));
    let last = |id| drives.clone().rfind(|event| event.vehicle == VehicleId(id)).unwrap().time;
    assert_eq!([0, 1].map(|id| last(id) < Time(100_000)), [true, false]);
}

/// Gives every vehicle one habit, and records whether that was refused.
struct Habitual(Habit);

#[derive(Serialize, Deserialize)]
struct NoSettings {}

impl StrategySettings for NoSettings {}

impl Repositioner for Habitual {
    fn reposition(&mut self, situation: &mut Situation<'_>) {
        for vehicle in situation.schedules().map(|(id, _)| id).collect::<Vec<_>>() {
            let refused = situation.set_habit(vehicle, self.0.clone()).is_err();
            situation.measure("refused", refused.into());
        }
    }
}

#[test]
fn an_empty_vehicle_follows_its_habit_and_only_sources_can_be_waited_at() {
    let mut case = Case::random(1005);
    (case.requests, case.fleet_size) = (Vec::new(), 20);
    let under = |habit: Habit| {
        let make = move |_: &NoSettings| Habitual(habit.clone());
        let habitual = Strategy::repositioner_with("habitual", NoSettings {}, make);
        run(&case, &case.strategy("greedy").with_repositioner(&habitual))
    };
    let drives = |trace: &Trace| count(trace, |what| matches!(what, What::Drive(..)));
    assert_eq!(drives(&under(Habit::Park)), 0);
    assert!(under(Habit::Wander).events.last().unwrap().time.seconds() > 550.0);

    let waiting = under(Habit::WaitAtOneOf([NodeId(1), NodeId(2)].into()));
    let mut places: Vec<_> = case.scenario().fleet.iter().map(|spec| spec.start).collect();
    for event in &waiting.events {
        if let What::Drive(edge, ..) = event.what {
            places[event.vehicle.index()] = case.network.edge(edge).to;
        }
    }
    places.sort_unstable();
    places.dedup();
    assert_eq!((places, total(&waiting, "refused")), (vec![NodeId(1), NodeId(2)], 0.0));

    let beyond = NodeId(case.network.source_count() as u32);
    for nodes in [vec![], vec![NodeId(1), beyond]] {
        let refused = under(Habit::WaitAtOneOf(nodes.into()));
        assert_eq!((refused.measures[0].min, drives(&refused)), (1.0, 0));
    }
}

/// Records the changes that it is told of although it has met nobody, and its farthest neighbour.
#[derive(Default)]
struct Watch(Vec<odtsim::VehicleId>);

impl Agent for Watch {
    type Message = Infallible;
    const ROUNDS: u32 = 1;

    fn act(&mut self, _: u32, vehicle: &mut Vehicle<'_, Infallible>) {
        let before =
            std::mem::replace(&mut self.0, vehicle.neighbours().map(|(id, _)| id).collect());
        let told_from_afar = vehicle.take_change() && self.0.iter().all(|id| before.contains(id));
        vehicle.measure("told", f64::from(told_from_afar));
        for (_, position) in vehicle.neighbours() {
            vehicle.measure("apart", position.metres_to(vehicle.position()));
        }
    }
}

#[test]
fn a_vehicle_sees_its_neighbours_and_learns_of_far_changes_only_by_radio() {
    let mut case = Case::random(1003);
    (case.fleet_size, case.settings.fleet.idle) = (12, "maraud".into());
    (case.settings.radio.range_m, case.settings.fleet.types) = (250.0, Vec::new());
    let watch = |loss, requests| {
        let mut settings = case.settings.clone();
        settings.radio.loss = loss;
        let scenario = odtsim::sim::Scenario { settings: &settings, requests, ..case.scenario() };
        simulate(&scenario, &case.equip(&Strategy::agent::<Watch>("watch"))).unwrap()
    };
    let told = |loss, requests| total(&watch(loss, requests), "told");
    // With no requests, no digest is sent and no source is met.
    assert!(told(0.0, &[]) > 50.0 && told(0.01, &[]) == 0.0);
    assert!(told(0.01, &case.requests) > told(1.0, &case.requests) + 50.0);
    let trace = watch(0.0, &[]);
    assert!((240.0..=250.0).contains(&trace.measures[0].max));
}

/// Takes each request that fits the first vehicle, and gives all of them up a tick later.
#[derive(Default)]
struct Fickle;

impl Dispatcher for Fickle {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        let (vehicle, old) = fleet.schedules().next().unwrap();
        let rest = old
            .pickups()
            .fold(old.clone(), |rest, stop| rest.without(fleet.network(), stop.request));
        let new =
            fleet.new_requests().first().and_then(|new| rest.best_insertion(fleet.network(), new));
        fleet.assign(vehicle, &new.map_or(rest, |insertion| insertion.schedule)).unwrap();
    }
}

#[test]
fn a_dispatcher_that_breaks_a_promise_fails_its_run() {
    let (mut case, fickle) = (Case::random(1004), Strategy::dispatcher::<Fickle>("fickle"));
    assert!(simulate(&case.scenario(), &fickle).is_ok());
    case.settings.service.answer_within_s = Some(0.0);
    let error = simulate(&case.scenario(), &fickle).unwrap_err();
    assert!(error.to_string().contains("after its passenger was told yes"));
}

#[test]
fn whoever_is_in_a_schedule_when_the_answer_is_due_is_picked_up_and_nobody_else() {
    let mut declined = 0;
    for seed in 1000..1012 {
        let mut case = Case::random(seed).with_poor_radio();
        (case.settings.service.answer_within_s, case.settings.time.ticks) = (Some(12.0), Some(200));
        for strategy in case.strategies() {
            let trace = run(&case, &strategy);
            for request in &case.requests {
                let due = (request.released.0 + 12_000) / 5000 * 5000;
                let (mut holders, mut picked_up) = (0, None);
                for event in &trace.events {
                    match event.what {
                        What::Pickup(id, _) if id == request.id => picked_up = Some(event.time.0),
                        What::Assign(id) if id == request.id => {
                            assert!(event.time.0 <= due || trace.airtime.bytes == 0);
                            holders += i32::from(event.time.0 <= due);
                        }
                        What::Release(id)
                        | What::HandOver(id, _)
                        | What::Yield(id, _)
                        | What::NoShow(id, _)
                            if id == request.id =>
                        {
                            holders -= i32::from(event.time.0 <= due);
                        }
                        _ => {}
                    }
                }
                assert_eq!(picked_up.is_some(), holders > 0, "{}, seed {seed}", strategy.name());
                declined += usize::from(holders == 0);
            }
        }
    }
    assert!(declined > 100);
}

/// Tells its neighbours its id, and counts the notes that bear their sender's.
#[derive(Default)]
struct Greeter;

impl Repositioner for Greeter {
    fn reposition(&mut self, situation: &mut Situation<'_>) {
        let is_neighbour = |from| situation.neighbours().any(|(id, _)| id == from);
        let true_notes = situation.inbox().filter(|&(from, note)| note == [from.index() as u8]);
        let heard = true_notes.filter(|&(from, _)| is_neighbour(from)).count();
        let others = situation.inbox().count() - heard;
        let due = if situation.now() > Time::ZERO { situation.neighbours().count() } else { 0 };
        for (name, count) in [("heard", heard), ("others", others), ("due", due)] {
            situation.measure(name, count as f64);
        }
        let me = situation.schedules().next().unwrap().0;
        situation.send(&[me.index() as u8]);
    }
}

#[test]
fn a_repositioners_note_reaches_its_neighbours_in_the_next_tick_and_is_charged_for() {
    let mut case = Case { fleet_size: 12, ..Case::random(1001) };
    let greeter = Strategy::repositioner::<Greeter>("greeter");
    let greeted = |case: &Case| run(case, &case.strategy("greedy").with_repositioner(&greeter));
    let trace = greeted(&case);
    assert!(total(&trace, "heard") > 0.0 && total(&trace, "heard") == total(&trace, "due"));
    let notes = trace.traffic.iter().find(|traffic| traffic.kind == "reposition").unwrap();
    assert_eq!(
        (total(&trace, "others"), notes.transmissions, notes.bytes),
        (0.0, 12 * 119, 12 * 119 * 9)
    );
    case.settings.radio.loss = 1.0;
    assert_eq!(total(&greeted(&case), "heard"), 0.0);
}

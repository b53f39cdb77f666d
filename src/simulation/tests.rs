//! A stepped run beside the sweep's, and small runs whose every event can be worked out by hand.

use std::convert::Infallible;
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

use tempfile::TempDir;

use crate::check::check_folder;
use crate::host::{Cancel, execute};
use crate::results::Folder;
use crate::store::parquet::rows_differ;
use crate::{
    Agent, Limit, Message, Network, NodeId, Request, RequestId, Schedule, Setup, Simulation,
    Status, Strategy, Time, Vehicle, VehicleId,
};

/// Sources 0 to 4 in a row, 200 m and 20 s apart. A radio reaches the next, and no farther.
fn street() -> Network {
    Network::grid(5, 1, 200.0, 10.0).unwrap()
}

fn trip(origin: u32, destination: u32) -> Request {
    Request::new(&street(), RequestId(0), NodeId(origin), NodeId(destination))
}

fn on_street(starts: &[u32]) -> Setup {
    Setup::on(&street()).vehicles(starts.iter().copied().map(NodeId))
}

fn steps(run: &mut Simulation, count: u32) {
    (0..count).for_each(|_| drop(run.step().unwrap()));
}

fn checked(run: &mut Simulation, out: &Path) -> Folder {
    run.finish().and_then(|()| run.save(out)).unwrap();
    let folder = Folder::open(out).unwrap();
    check_folder(&folder).unwrap();
    folder
}

fn command(words: &[&str], own: Vec<Strategy>) -> Result<String, String> {
    let words = words.iter().map(|&word| word.to_owned()).collect();
    execute(words, Vec::new(), own, &Cancel::default())
}

#[test]
fn stepped_to_the_end_it_gives_the_tables_of_the_sweep() {
    for (strategy, set) in
        [("pull-local", "radio.loss=0.2"), ("central-batch", "measures.warm_up_s=52")]
    {
        let (swept, stepped) = (TempDir::new().unwrap(), TempDir::new().unwrap());
        let sweep = format!("sweep={{strategies='{strategy}', fleet_sizes=6, seeds=[1000]}}");
        let out = swept.path().to_str().unwrap();
        command(
            &["odtsim", "simulate", "paper", "--out", out, "--set", &sweep, "--set", set],
            vec![],
        )
        .unwrap();
        let setup = Setup::of("paper").set(set).strategy(strategy).fleet_size(6).seed(1000);
        let mut run = Simulation::new(setup).unwrap();
        while run.step().unwrap().is_some() {
            let _ = (run.score(), run.statuses(), run.heard(VehicleId(0)));
        }
        let row = &checked(&mut run, stepped.path()).runs[0];
        assert_eq!([row], [&Folder::open(swept.path()).unwrap().runs[0]]);
        assert_eq!((run.score().served, run.score().profit), (row.served, row.profit));
        let delivered = run.statuses().into_iter().filter(|&it| it == Status::Delivered).count();
        assert!(row.served > 0 && delivered >= row.served as usize);
        for table in "events requests ticks vehicles messages hours demand/requests".split(' ') {
            let [own, other] =
                [&stepped, &swept].map(|it| it.path().join(format!("{table}.parquet")));
            assert!(own.is_file() && !rows_differ(&own, &other), "{table}");
        }
    }
}

#[test]
fn a_request_goes_through_each_status_and_only_those_in_range_hear_of_it() {
    let requests = [trip(1, 3).made_at(Time(5000)), trip(4, 0).made_at(Time(5000))];
    let setup = on_street(&[0])
        .strategy("greedy")
        .requests(requests.map(|it| it.with(|it| it.window_close = Time(30_000))));
    let mut run = Simulation::new(setup).unwrap();
    let (me, mut seen) = (VehicleId(0), vec![(0, run.statuses())]);
    while run.step().unwrap().is_some() {
        if run.tick() == 2 {
            let heard = run.heard(me).unwrap();
            let heard: Vec<_> =
                heard.iter().map(|(it, claim)| (it.id.0, claim.map(|it| it.vehicle))).collect();
            assert_eq!(heard, [(0, Some(me))]);
            assert_eq!(run.vehicles()[0].position.x.round(), -350.0);
        }
        seen.push((run.now().0 / 1000, run.statuses()));
    }
    seen.dedup_by(|later, earlier| later.1 == earlier.1);
    use Status::{Assigned, Delivered, Missed, OnBoard, ToCome, Waiting};
    let expected = [
        (0, [ToCome, ToCome]),
        (10, [Assigned(me), Waiting]),
        (25, [OnBoard(me), Waiting]),
        (35, [OnBoard(me), Missed]),
        (65, [Delivered, Missed]),
    ];
    assert_eq!(seen, expected.map(|(time, all)| (time, all.to_vec())));
}

#[test]
fn an_added_request_is_served_under_the_checker_as_if_it_had_been_there_from_the_start() {
    for strategy in ["pull-demand", "central"] {
        let setup =
            Setup::of("paper").strategy(strategy).fleet_size(12).set("service.max_detour=0.5");
        let mut run = Simulation::new(setup.clone()).unwrap();
        let (mut untouched, out) = (run.copy().unwrap(), TempDir::new().unwrap());
        steps(&mut run, 40);
        let (count, near) = (run.requests().len(), run.vehicles()[0].schedule.start());
        let request = Request::new(run.network(), RequestId(0), near, NodeId((near.0 + 1) % 20));
        assert!(run.add_request(request).unwrap_err().to_string().contains("when it is 200 s"));
        let added = run.add_request(request.made_at(run.now())).unwrap();
        assert!(added.longest_ride < Time::UNLIMITED && added.id.index() < count);
        let id = checked(&mut run, out.path()).runs[0].run_id;
        assert_eq!(run.statuses()[added.id.index()], Status::Delivered);
        assert_ne!(id, checked(&mut untouched, out.path()).runs[0].run_id);

        let mut listed = Simulation::new(setup.requests(run.requests())).unwrap();
        listed.finish().unwrap();
        assert_eq!((listed.events(), listed.score()), (run.events(), run.score()));
    }
}

#[test]
fn a_run_for_a_test_grows_to_deliver_and_refuses_what_is_no_trip() {
    let mut run = Simulation::new(on_street(&[0]).strategy("central")).unwrap();
    run.add_request(trip(1, 4).made_at(Time(900_000))).unwrap();
    for (request, words) in [
        (trip(2, 2), "no trip"),
        (trip(1, 2).with(|it| it.destination = NodeId(5)), "from 0 to 4"),
        (trip(1, 2).with(|it| it.seats = 0), "0 seats"),
        (trip(1, 2).with(|it| it.window_open = Time(400_000)), "out of order"),
    ] {
        assert!(run.add_request(request).unwrap_err().to_string().contains(words), "{words}");
    }
    let out = TempDir::new().unwrap();
    assert!(run.save(out.path()).unwrap_err().to_string().contains("no tables yet"));
    assert_eq!(checked(&mut run, out.path()).runs[0].served, 1);
    assert!(Simulation::new(on_street(&[5])).is_err_and(|e| e.to_string().contains("no source")));
}

#[test]
fn a_copy_goes_its_own_way_from_the_same_past() {
    let mut run = Simulation::new(Setup::of("paper").strategy("pull-local").fleet_size(8)).unwrap();
    steps(&mut run, 30);
    let request =
        Request::new(run.network(), RequestId(0), NodeId(1), NodeId(2)).made_at(run.now());
    run.add_request(request).unwrap();
    steps(&mut run, 30);
    let [mut same, mut other] = [(); 2].map(|()| run.copy().unwrap());
    other.add_request(request.made_at(run.now())).unwrap();
    assert_eq!((same.tick(), same.vehicles()), (60, run.vehicles()));
    [&mut other, &mut same, &mut run].into_iter().for_each(|it| it.finish().unwrap());
    assert!(same.events() == run.events() && other.events() != run.events());
}

/// Goes where a counter outside it says.
#[derive(Default)]
struct Erratic;

impl Agent for Erratic {
    type Message = Infallible;
    const ROUNDS: u32 = 1;

    fn act(&mut self, _: u32, vehicle: &mut Vehicle<'_, Infallible>) {
        static CALLS: AtomicU32 = AtomicU32::new(1);
        vehicle.move_to(NodeId(CALLS.fetch_add(1, Ordering::Relaxed))).unwrap();
    }
}

#[test]
fn a_run_that_cannot_be_repeated_is_not_copied() {
    let mut run =
        Simulation::new(on_street(&[0]).own(Strategy::agent::<Erratic>("erratic"))).unwrap();
    steps(&mut run, 1);
    assert!(run.copy().is_err_and(|e| e.to_string().contains("tick 0 went otherwise")));
}

/// Plans a pickup, and dawdles for 15 s before it follows the plan.
#[derive(Default)]
struct Slow(Option<(Time, Schedule)>);

impl Agent for Slow {
    type Message = Infallible;
    const ROUNDS: u32 = 1;

    fn act(&mut self, _: u32, vehicle: &mut Vehicle<'_, Infallible>) {
        if let Some((_, plan)) = self.0.take_if(|(due, _)| *due == vehicle.now()) {
            vehicle.adopt(&plan).unwrap();
        }
        let fits = |request| vehicle.schedule().best_insertion(vehicle.network(), request);
        if let Some(insertion) = vehicle.open_requests().find_map(fits) {
            self.0.get_or_insert((vehicle.now() + Time(15_000), insertion.schedule));
        }
    }
}

#[test]
fn a_panic_names_the_run_the_tick_the_vehicle_and_the_refusal() {
    let request = trip(1, 2).with(|it| it.window_close = Time(23_000));
    let setup = on_street(&[4, 0]).own(Strategy::agent::<Slow>("slow")).seed(7).requests([request]);
    let mut run = Simulation::new(setup).unwrap();
    let error = run.finish().unwrap_err();
    let text = error.to_string();
    assert!(
        text.starts_with("slow, 2 vehicles, seed 7: tick 3 (15 s): vehicle 1, round 0: "),
        "{text}"
    );
    assert!(text.contains(file!()), "{text}");
    assert!(text.ends_with("at stop 0, request 0 is picked up 12 s after its window"), "{text}");
    assert_eq!(run.refusals()[0].limit, Limit::Window(Time(12_000)));
    assert_eq!((run.step().unwrap_err(), run.copy().unwrap().tick()), (error, 3));
}

#[test]
fn the_command_that_a_failed_run_offers_repeats_it() {
    let out = TempDir::new().unwrap();
    let own = || vec![Strategy::agent::<Slow>("slow")];
    let sets = [
        "sweep={strategies='slow',fleet_sizes=[9],seeds=[1000]}",
        "sweep.variants=[{name='deaf',set={radio.loss=1}},{name='far',set={radio.range_m=900}}]",
        "sweep.axes.demand.probability=[0.9,0.3]",
    ];
    let start = ["mine", "simulate", "paper", "--out", out.path().to_str().unwrap()];
    let words: Vec<_> =
        start.into_iter().chain(sets.into_iter().flat_map(|set| ["--set", set])).collect();
    let text = command(&words, own()).unwrap_err();
    let failures: Vec<_> = text.split("failed: ").skip(1).collect();
    assert_eq!(failures.len(), 2, "{text}");
    for failure in failures {
        let offered = failure.split("alone: ").nth(1).unwrap().lines().next().unwrap();
        let script = format!("printf '%s\\n' {offered}");
        let words = std::process::Command::new("sh").args(["-c", &script]).output().unwrap().stdout;
        let again = command(&String::from_utf8(words).unwrap().lines().collect::<Vec<_>>(), own());
        let (again, place) = (again.unwrap_err(), &failure[failure.find(": tick").unwrap()..]);
        assert!(again.contains(place.split("to repeat").next().unwrap()), "{again}");
        assert!(again.contains("1 of 1 run failed"), "{again}");
    }
    assert_eq!(Folder::open(out.path()).unwrap().runs.len(), 2);
}

#[derive(Clone)]
struct Sent(Time);

impl Message for Sent {
    fn kind(&self) -> &'static str {
        "sent"
    }

    fn bytes(&self) -> u32 {
        4
    }
}

/// Vehicle 0 says the time in its only round. A hearer counts what it reads, by its own id and the age.
#[derive(Default)]
struct Gossip;

impl Agent for Gossip {
    type Message = Sent;
    const ROUNDS: u32 = 1;

    fn act(&mut self, _: u32, vehicle: &mut Vehicle<'_, Sent>) {
        for (_, &Sent(time)) in vehicle.inbox() {
            vehicle
                .measure(&format!("{} {}", vehicle.id().0, (vehicle.now() - time).seconds()), 1.0);
        }
        if vehicle.id() == VehicleId(0) {
            vehicle.broadcast(Sent(vehicle.now()));
        }
    }
}

#[test]
fn what_is_sent_in_the_last_round_is_read_once_in_the_next_tick_by_those_in_range() {
    for (set, age, count) in [
        ("radio.loss=0", 5, 119),
        ("radio.capacity_mbit_s=6", 5, 119),
        ("radio.delay_s=10", 15, 117),
    ] {
        let setup = on_street(&[0, 1, 4]).own(Strategy::agent::<Gossip>("gossip")).set(set);
        let mut run = Simulation::new(setup).unwrap();
        run.finish().unwrap();
        let measures = run.ask(|run| run.engine.totals().measures);
        let read: Vec<_> = measures.into_iter().map(|it| (it.name, it.count)).collect();
        assert_eq!(read, [(format!("1 {age}"), count)], "{set}");
    }
}

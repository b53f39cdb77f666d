//! The choice of stops, beside trying every pair as a trip from door to door.

use rand::RngExt;

use crate::demand::{Request, Walking};
use crate::network::{Network, Walk, fixtures};
use crate::random::Stream;
use crate::schedule::{Rules, Schedule};
use crate::units::{Cost, Distance, NodeId, Time};

const WALK_RATE: i64 = 1;

/// With the price of the walks. `None` if the trip cannot be made by these.
fn cost_by(
    network: &Network,
    plan: &Schedule,
    request: &Request,
    [to, from]: [&Walk; 2],
) -> Option<Cost> {
    (to.stop != from.stop && to.distance + from.distance < request.direct.distance).then_some(())?;
    let between = super::request(network, request.id.0, to.stop, from.stop).with(|it| {
        (it.window_open, it.window_close) = (request.window_open + to.time, request.window_close);
        it.longest_ride = request.longest_ride - from.time;
    });
    Some(plan.best_insertion(network, &between)?.cost + Cost(WALK_RATE * (to.time + from.time).0))
}

#[test]
fn the_stops_are_never_worse_than_the_doors_and_seldom_worse_than_the_best() {
    let (mut possible, mut best_found, mut saved, mut could_save) = (0, 0, 0, 0);
    for seed in 0..300 {
        let network = match seed % 2 {
            0 => fixtures::random(seed, 60),
            _ => fixtures::random_with_turns(seed, 60),
        };
        let network = &network.with_walks(Distance::from_metres(500.0), 8.0, None);
        let rules =
            Rules { seats: 4, pooling: true, rate: 3, walk_rate: WALK_RATE, ..Rules::default() };
        let (mut plan, mut random) =
            (Schedule::new(NodeId(0), Time::ZERO, rules), Stream::Scale.generator(seed));
        for id in 0..12 {
            let (origin, further) = (random.random_range(0..60), random.random_range(1..60));
            let request =
                super::request(network, id, NodeId(origin), NodeId((origin + further) % 60)).with(
                    |it| {
                        it.window_close = Time(random.random_range(100_000..900_000));
                        it.longest_ride = it.direct.time + Time(random.random_range(0..200_000));
                        it.walking = Some(Walking::of(it, network));
                    },
                );
            let [starts, ends] =
                [request.origin, request.destination].map(|end| network.walks(end));
            let pairs = starts.iter().flat_map(|to| ends.iter().map(move |from| [to, from]));
            let best = pairs.filter_map(|pair| cost_by(network, &plan, &request, pair)).min();
            let doors = cost_by(network, &plan, &request, [&starts[0], &ends[0]]);
            let found = plan.best_insertion(network, &request);
            let cost = found.as_ref().map(|it| it.cost);
            let order = [best, cost, doors].map(|it| it.unwrap_or(Cost::UNLIMITED));
            assert!(order.is_sorted(), "seed {seed}, request {id}: {order:?}");
            (possible, best_found) = (
                possible + u32::from(best.is_some()),
                best_found + u32::from(best.is_some() && cost == best),
            );
            if doors.is_some() {
                (saved, could_save) =
                    (saved + (order[2] - order[1]).0, could_save + (order[2] - order[0]).0);
            }
            plan = found.map_or(plan, |it| it.schedule);
        }
    }
    assert!(possible > 1000 && best_found * 10 > possible * 9, "{best_found} of {possible}");
    assert!(saved * 100 > could_save * 95, "{saved} of {could_save}");
}

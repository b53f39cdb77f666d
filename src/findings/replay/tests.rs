//! Stories against the events that they tell.

use super::approach::Approach;
use super::recording::Recording;
use super::span;
use super::story::{Detail, Story};
use crate::check::Roads;
use crate::event::EventKind;
use crate::network::fixtures;
use crate::results::testing::{RunTables, tables_of};
use crate::results::{Outcome, RequestRow};
use crate::units::Time;
use odtsim_strategies::testing::Case;

fn record<'a>(roads: &Roads, tables: &'a RunTables, requests: &[RequestRow]) -> Recording<'a> {
    let (tick, vehicles) = (requests[0].released_tick, tables.vehicles.clone());
    let mut recording =
        Recording::new(&tables.run, &(tick..=tick), requests.to_vec(), vehicles, Vec::new());
    tables.events.iter().for_each(|event| recording.add(roads, event).unwrap());
    recording
}

/// Calls `test` with each request's id and story, in random runs of every strategy.
fn for_each_story(detail: Detail, mut test: impl FnMut(&RunTables, usize, Story)) {
    for case in (1000..1030).map(Case::random) {
        for strategy in case.strategies() {
            let tables = tables_of(&case.scenario(), &strategy);
            let roads = Roads::new(case.network.layout());
            let recording = record(&roads, &tables, &tables.requests);
            for id in 0..tables.requests.len() {
                test(&tables, id, Story::tell(&roads, &recording, id, detail));
            }
        }
    }
}

#[test]
fn a_full_story_names_everyone_who_heard_bid_pulled_or_carried() {
    let mut pulls = 0;
    for_each_story(Detail::Full, |tables, id, story| {
        for event in tables.events.iter().filter(|event| event.request_id == Some(id as u32)) {
            let verb = match event.kind {
                EventKind::Heard => "hear",
                EventKind::Bid | EventKind::PullBid => "bid",
                EventKind::Pull => "pulls it from",
                EventKind::Pickup => "picks it up",
                EventKind::Dropoff => "drops it off",
                EventKind::NoShow => "finds no one",
                _ => continue,
            };
            pulls += usize::from(event.kind == EventKind::Pull);
            let tells = |(tick, text): &(u32, String)| {
                let subject = text.split_once(verb).map_or("", |(subject, _)| subject);
                let vehicle = event.vehicle_id.to_string();
                *tick == event.tick && subject.split([' ', ',']).any(|word| word == vehicle)
            };
            assert!(story.lines.iter().any(tells), "{event:?} is not in\n{story}");
        }
    });
    assert!(pulls > 20, "{pulls}");
}

#[test]
fn the_ending_gives_the_outcome_and_accounts_for_everyone_who_heard() {
    let mut too_far = 0;
    for_each_story(Detail::Brief, |tables, id, Story { ending, .. }| {
        let outcome = tables.requests[id].outcome;
        assert_eq!(ending.starts_with("Served"), outcome == Outcome::Served, "{ending}");
        let numbers: Vec<usize> = ending.split(' ').filter_map(|word| word.parse().ok()).collect();
        if outcome == Outcome::NoFeasibleVehicle && !tables.run.central {
            assert_eq!(numbers[0], numbers[1..].iter().sum::<usize>(), "{ending}");
            too_far += usize::from(ending.contains("too far"));
        }
    });
    assert!(too_far > 20, "{too_far}");
}

#[test]
fn a_story_is_the_same_when_nothing_else_of_the_run_is_kept() {
    for case in (1000..1010).map(Case::random) {
        let (roads, tables) = (
            Roads::new(case.network.layout()),
            tables_of(&case.scenario(), &case.strategy("auction")),
        );
        let whole = record(&roads, &tables, &tables.requests);
        for id in 0..tables.requests.len() {
            let part = record(&roads, &tables, &tables.requests[id..=id]);
            let tell =
                |recording, index| Story::tell(&roads, recording, index, Detail::Full).to_string();
            assert_eq!(tell(&part, 0), tell(&whole, id), "seed {}", case.seed);
        }
    }
}

#[test]
fn the_search_toward_a_source_agrees_with_the_router() {
    for Case { network, .. } in (1000..1020).map(Case::random) {
        let (roads, limit) = (Roads::new(network.layout()), Time(90_000));
        for to in network.sources() {
            let approach = Approach::new(&roads, to.0, None, limit);
            for from in network.sources() {
                let found = approach.after_standing_at(from.0).filter(|&time| time <= limit);
                assert_eq!(found, Some(network.leg(from, to).time).filter(|&time| time <= limit));
            }
        }
    }
}

#[test]
fn stories_tell_of_promises_refusals_and_lateness() {
    let mut told = [0; 4];
    for seed in 1000..1030 {
        let mut case = Case::on(fixtures::random_with_periods(seed, 8), seed);
        (case.settings.service.answer_within_s, case.fleet_size) = (Some(20.0), 3);
        let tables = tables_of(&case.scenario(), &case.strategy("central"));
        let roads = Roads::new(case.network.layout());
        let recording = record(&roads, &tables, &tables.requests);
        for (id, row) in tables.requests.iter().enumerate() {
            let story = Story::tell(&roads, &recording, id, Detail::Brief).to_string();
            let mut own = tables.events.iter().filter(|event| event.request_id == Some(id as u32));
            let is_late = row.late_pickup_s > Some(0.0);
            let facts = [
                ("promises to come", own.any(|event| event.kind == EventKind::Promise)),
                ("Declined", row.outcome == Outcome::Declined),
                (" s late", is_late || row.late_dropoff_s > Some(0.0)),
                ("will come late", is_late || story.contains("will come late")),
            ];
            for ((words, is_so), told) in facts.into_iter().zip(&mut told) {
                assert_eq!(story.contains(words), is_so, "{words:?} in\n{story}");
                *told += usize::from(is_so);
            }
        }
    }
    assert!(told.iter().all(|&count| count > 0), "{told:?}");
}

#[test]
fn the_reports_page_of_a_long_run_is_the_hour_after_its_warm_up() {
    let case = Case::random(1000);
    let mut run = tables_of(&case.scenario(), &case.strategy("central")).run;
    for (ticks, shown) in [(1440, 0..=1440), (1441, 120..=840)] {
        run.ticks = ticks;
        assert_eq!(span::for_report(&run, Time(600_000)).unwrap(), shown);
    }
}

//! The story of a request, in words. The page and `odtsim explain` both show these words.

mod ending;

use std::fmt::{self, Display};

use serde::Serialize;

use super::recording::{Reception, Recording, RequestEvent};
use crate::check::Roads;
use crate::event::EventKind;
use crate::results::{Outcome, RequestRow};
use crate::units::Time;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    /// Long lists end with a count.
    Brief,
    Full,
}

impl Detail {
    /// How many of `count` items to name. One more is named rather than counted.
    fn named(self, count: usize, usually: usize) -> usize {
        if self == Self::Full || count <= usually + 1 { count } else { usually }
    }
}

#[derive(Debug, Serialize)]
pub(super) struct Story {
    /// What happens, each with its tick, in order.
    pub lines: Vec<(u32, String)>,
    /// How it ends, and why.
    pub ending: String,
}

impl Display for Story {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let width = self.lines.last().map_or(0, |(tick, _)| tick.to_string().len());
        for (tick, text) in &self.lines {
            writeln!(f, "  tick {tick:>width$}  {text}")?;
        }
        write!(f, "  {}", self.ending)
    }
}

/// What is asked for, which is the same under every strategy.
pub(super) fn trip(roads: &Roads, request: &RequestRow) -> String {
    let RequestRow { direct_km, window_open_tick: open, window_close_tick: close, .. } = request;
    let wheelchairs = match request.wheelchairs {
        0 => String::new(),
        some => format!(", {some} of them for a wheelchair"),
    };
    format!(
        "{} to {}, {direct_km:.2} km, {}{wheelchairs}. Pickup between ticks {open} and {close}.",
        name(roads, request.origin),
        name(roads, request.destination),
        count(request.seats as usize, "seat"),
    )
}

fn name(roads: &Roads, source: u32) -> String {
    // A control character in a name could rewrite the terminal.
    roads.layout.source_names[source as usize].replace(char::is_control, " ")
}

impl Story {
    pub(super) fn tell(roads: &Roads, recording: &Recording, index: usize, detail: Detail) -> Self {
        let (request, receptions) = (&recording.requests[index], &recording.receptions[index]);
        let writer = StoryWriter { roads, recording, request, receptions, detail };
        let opening = match recording.run.central {
            true => "The dispatcher learns of it.",
            false => "Its source starts to announce it.",
        };
        let mut lines = vec![(request.released_tick, opening.to_owned())];
        let events: Vec<_> = recording.events_about(index).collect();
        lines.extend(writer.reception_lines());
        lines.extend(writer.event_lines(&events));
        let leaves_unserved = ![Outcome::StillWaiting, Outcome::Declined, Outcome::Cancelled]
            .contains(&request.outcome);
        if let Some(time_s) = request.cancels_s.filter(|_| request.outcome == Outcome::Cancelled) {
            let tick = Time::from_seconds(time_s).in_ticks(recording.start_of(1));
            lines.insert(1, (tick, "Its passenger cancels.".to_owned()));
        }
        if request.pickup_s.is_none() && leaves_unserved {
            lines.push((request.window_close_tick, "Its window closes.".to_owned()));
        }
        lines.sort_by_key(|&(tick, _)| tick);
        let aside = if request.warm_up {
            " It belongs to the warm-up, so no measure counts it."
        } else {
            ""
        };
        Self { lines, ending: format!("{}{aside}", writer.ending(&events)) }
    }
}

struct StoryWriter<'a> {
    roads: &'a Roads<'a>,
    recording: &'a Recording<'a>,
    request: &'a RequestRow,
    receptions: &'a [Reception],
    detail: Detail,
}

impl StoryWriter<'_> {
    fn reception_lines(&self) -> Vec<(u32, String)> {
        let groups: Vec<_> = self.receptions.chunk_by(|a, b| a.tick == b.tick).collect();
        let (named, rest) = groups.split_at(self.detail.named(groups.len(), 4));
        let line = |group: &&[Reception]| {
            let ids = self.list(group.iter().map(|reception| reception.vehicle.to_string()), 15);
            let text = match group.len() {
                1 => format!("Vehicle {ids} hears of it."),
                all if all == self.recording.vehicles.len() && self.detail == Detail::Brief => {
                    format!("All {all} vehicles hear of it.")
                }
                _ => format!("Vehicles {ids} hear of it."),
            };
            (group[0].tick, text)
        };
        let others = rest.last().map(|last| {
            let more: usize = rest.iter().map(|group| group.len()).sum();
            (last[0].tick, format!("By now {more} more vehicles have heard of it."))
        });
        named.iter().map(line).chain(others).collect()
    }

    fn event_lines(&self, events: &[&RequestEvent]) -> Vec<(u32, String)> {
        let is_bid =
            |event: &RequestEvent| matches!(event.kind, EventKind::Bid | EventKind::PullBid);
        let round = |event: &RequestEvent| (event.time, event.kind, event.other);
        let groups = events.chunk_by(|a, b| is_bid(a) && round(a) == round(b));
        let line = |group: &[&RequestEvent]| {
            let text =
                if is_bid(group[0]) { self.bids(group) } else { self.event(group[0], events)? };
            Some((group[0].tick, text))
        };
        groups.filter_map(line).collect()
    }

    /// Each bidder once, with its lowest bid of the round.
    fn bids(&self, round: &[&RequestEvent]) -> String {
        let mut bids: Vec<_> =
            round.iter().map(|bid| (bid.vehicle, bid.value.unwrap_or(0.0))).collect();
        bids.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        bids.dedup_by_key(|&mut (vehicle, _)| vehicle);
        bids.sort_by(|a, b| a.1.total_cmp(&b.1));
        let aim =
            round[0].other.map(|v| format!(" to pull it from vehicle {v}")).unwrap_or_default();
        if let [(vehicle, cost)] = bids[..] {
            return format!("Vehicle {vehicle} bids {cost:.2}{aim}.");
        }
        let bidders = bids.iter().map(|(vehicle, cost)| format!("{vehicle} ({cost:.2})"));
        format!("Vehicles {} bid{aim}.", self.list(bidders, 5))
    }

    /// `None` for what another line tells, or what is no news.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn event(&self, event: &RequestEvent, all: &[&RequestEvent]) -> Option<String> {
        let beside = |kind, vehicle| {
            all.iter().find(|d| (d.time, d.kind, d.vehicle) == (event.time, kind, vehicle))
        };
        let tick_due = || {
            let due = beside(EventKind::PlanPickup, event.vehicle)?.value?;
            Some(Time::from_seconds(due).in_ticks(self.recording.start_of(1)))
        };
        let due =
            || tick_due().map(|tick| format!(", for a pickup at tick {tick}")).unwrap_or_default();
        let late = |by: Option<f64>| {
            by.filter(|&s| s > 0.0).map(|s| format!(", {} s late", s.ceil())).unwrap_or_default()
        };
        let seconds = |span: Option<f64>| span.unwrap_or(0.0).round();
        let does = match (event.kind, event.other) {
            (EventKind::Assign, _) if beside(EventKind::Pull, event.vehicle).is_none() => {
                format!("schedules it{}", due())
            }
            (EventKind::Pull, Some(from)) => format!("pulls it from vehicle {from}{}", due()),
            (EventKind::HandOver, Some(to)) if beside(EventKind::Pull, to).is_none() => {
                format!("hands it over to vehicle {to}")
            }
            (EventKind::Release, _) => "gives it up".to_owned(),
            (EventKind::Yield, Some(rival)) => {
                format!("hears that vehicle {rival} has the stronger claim, and drops it")
            }
            (EventKind::Yield, None) => "hears that it is gone, and drops it".to_owned(),
            (EventKind::NoShow, _) => "arrives and finds no one".to_owned(),
            (EventKind::Clear, _) => "clears it: nobody may pull it now".to_owned(),
            (EventKind::Meet, _) if self.request.pickup_source != Some(self.request.origin) => {
                let place = name(self.roads, self.request.pickup_source?);
                format!("has its passenger walk {} s to {place}", seconds(self.request.walk_to_s))
            }
            (EventKind::Promise, _) => "promises to come".to_owned(),
            (EventKind::PlanPickup, _) if self.is_postponed(event, all) => {
                format!(
                    "is slowed by new travel times, and will come late, at tick {}",
                    tick_due()?
                )
            }
            (EventKind::Pickup, _) => {
                let (wait, late) = (seconds(self.request.wait_s), late(self.request.late_pickup_s));
                let when =
                    if late.is_empty() { format!(", {wait} s into its window") } else { late };
                format!("picks it up{when}")
            }
            (EventKind::Dropoff, _) => {
                let (ride, late) =
                    (seconds(self.request.ride_s), late(self.request.late_dropoff_s));
                let stop = self.request.dropoff_source.filter(|&it| it != self.request.destination);
                let walk_s = seconds(self.request.walk_from_s);
                let place = stop.map(|it| {
                    format!(
                        ", at {}, a walk of {walk_s} s from its destination",
                        name(self.roads, it)
                    )
                });
                format!("drops it off after a ride of {ride} s{late}{}", place.unwrap_or_default())
            }
            (
                EventKind::Start
                | EventKind::Drive
                | EventKind::Halt
                | EventKind::Reposition
                | EventKind::RadioFailure
                | EventKind::Airtime
                | EventKind::Meet
                | EventKind::Heard
                | EventKind::Bid
                | EventKind::PullBid
                | EventKind::Assign
                | EventKind::Pull
                | EventKind::HandOver
                | EventKind::PlanPickup
                | EventKind::PlanDropoff
                | EventKind::ToCharger
                | EventKind::Queue
                | EventKind::PlugIn
                | EventKind::Unplug
                | EventKind::SkipCharger
                | EventKind::ToDepot
                | EventKind::AtDepot,
                _,
            ) => return None,
        };
        Some(format!("Vehicle {} {does}.", event.vehicle))
    }

    /// Whether this plan is the first to put the pickup after the window.
    fn is_postponed(&self, plan: &RequestEvent, all: &[&RequestEvent]) -> bool {
        let is_late = |event: &&&RequestEvent| {
            event.kind == EventKind::PlanPickup && event.value > Some(self.request.window_close_s)
        };
        all.iter().find(is_late).is_some_and(|&first| std::ptr::eq(first, plan))
    }

    /// "a, b and c", or "a, b and 7 more".
    fn list(&self, items: impl ExactSizeIterator<Item = String>, usually: usize) -> String {
        let count = items.len();
        let mut words: Vec<_> = items.take(self.detail.named(count, usually)).collect();
        if words.len() < count {
            words.push(format!("{} more", count - words.len()));
        }
        let last = words.pop().unwrap_or_default();
        if words.is_empty() { last } else { format!("{} and {last}", words.join(", ")) }
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

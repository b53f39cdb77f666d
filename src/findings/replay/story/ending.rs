//! How a request's story ends, and why.

use super::{StoryWriter, count};
use crate::check::clock_at;
use crate::event::EventKind;
use crate::replay::approach::Approach;
use crate::replay::recording::RequestEvent;
use crate::replay::tracks::Track;
use crate::results::{Outcome, RequestRow};
use crate::units::Time;

const HINDRANCES: [&str; 2] = ["sent to charge or to a depot", "too low on charge for the ride"];

impl StoryWriter<'_> {
    pub(super) fn ending(&self, events: &[&RequestEvent]) -> String {
        let RequestRow { fare, pooled, vehicle_id, .. } = *self.request;
        let carrier = vehicle_id.map_or("a vehicle".to_owned(), |id| format!("vehicle {id}"));
        match self.request.outcome {
            Outcome::Served => {
                let shared = if pooled { " in a shared ride" } else { "" };
                format!("Served by {carrier}{shared}, for a fare of {fare:.2}.")
            }
            Outcome::OnBoard => format!("Not served: it is still in {carrier} when the run ends."),
            Outcome::StillWaiting => {
                "Not served: it is still waiting when the run ends.".to_owned()
            }
            Outcome::Cancelled => "Not served: its passenger cancelled.".to_owned(),
            Outcome::NoShow => "Not served: its passenger did not show.".to_owned(),
            Outcome::NoStop => {
                "Missed: one of its ends has no stop in walking distance.".to_owned()
            }
            Outcome::NeverHeard => "Missed: no vehicle heard of it while it waited.".to_owned(),
            Outcome::NoFeasibleVehicle if self.recording.run.central => {
                format!("Missed: the dispatcher gave it to no vehicle.{}", self.upkeep())
            }
            Outcome::NoFeasibleVehicle => format!(
                "Missed: {} heard of it, and none scheduled it. On hearing, {}.",
                count(self.receptions.len(), "vehicle"),
                self.obstacles()
            ),
            Outcome::ClaimedAndMissed => {
                let ends = [EventKind::HandOver, EventKind::Release, EventKind::Yield];
                let last = events.iter().rfind(|event| ends.contains(&event.kind));
                let left = last.map(|d| format!(" after vehicle {} let it go", d.vehicle));
                format!("Missed: it was scheduled, but nobody came{}.", left.unwrap_or_default())
            }
            Outcome::Declined if self.recording.run.central => {
                let upkeep = self.upkeep();
                format!(
                    "Declined: the dispatcher gave it to no vehicle in time for an answer.{upkeep}"
                )
            }
            Outcome::Declined => format!(
                "Declined: {} heard of it, and none had it scheduled when its answer was due. On \
                 hearing, {}.",
                count(self.receptions.len(), "vehicle"),
                self.obstacles()
            ),
        }
    }

    /// How many vehicles were out of service when it was made, if any were.
    fn upkeep(&self) -> String {
        let (tracks, now) =
            (&self.recording.tracks, self.recording.start_of(self.request.released_tick));
        let mut counts = [0; 2];
        for track in tracks {
            let hindrance = self.hindrances(track, now).iter().position(|&so| so);
            hindrance.into_iter().for_each(|place| counts[place] += 1);
        }
        match counts {
            [0, 0] => String::new(),
            _ => format!(
                " Of {}, {}.",
                count(tracks.len(), "vehicle"),
                self.tally(counts, HINDRANCES)
            ),
        }
    }

    /// Whether each of [`HINDRANCES`] holds.
    fn hindrances(&self, track: &Track, now: Time) -> [bool; 2] {
        let is_low =
            track.gauge.as_ref().is_some_and(|it| it.is_too_low_for(self.request.direct_km, now));
        [track.is_away_at(now), is_low]
    }

    /// Counts the vehicles that heard of it by the first thing that stood in their way.
    fn obstacles(&self) -> String {
        let Self { roads, recording, request, .. } = *self;
        let close = Time::from_seconds(request.window_close_s);
        let longest = close - Time::from_seconds(request.released_s);
        let period = roads.period_at(clock_at(
            recording.run,
            &recording.clock_changes,
            Time::from_seconds(request.window_open_s),
        ));
        let approach = Approach::new(roads, request.origin, period, longest);
        let mut counts = [0; 6];
        for reception in self.receptions {
            let now = recording.start_of(reception.tick);
            let vehicle = &recording.vehicles[reception.vehicle as usize];
            let track = &recording.tracks[reception.vehicle as usize];
            let [is_away, is_low] = self.hindrances(track, now);
            let (ready, way) = match track.drive_before(now) {
                Some(drive) => (now.max(drive.until), approach.after_link(drive.link)),
                None => (now, approach.after_standing_at(vehicle.start_source)),
            };
            let stood_in_the_way = [
                vehicle.seats + request.wheelchairs < request.seats
                    || vehicle.wheelchair_places < request.wheelchairs,
                is_away,
                is_low,
                way.is_none_or(|way| ready + way > close),
                reception.busy,
            ];
            counts[stood_in_the_way.iter().position(|&so| so).unwrap_or(5)] += 1;
        }
        let reasons = [
            "too small for the party",
            HINDRANCES[0],
            HINDRANCES[1],
            "too far away to come in time",
            "near enough but busy",
            "near enough and free",
        ];
        self.tally(counts, reasons)
    }

    fn tally<const N: usize>(&self, counts: [u32; N], reasons: [&str; N]) -> String {
        let clauses = counts.into_iter().zip(reasons).filter(|&(count, _)| count > 0);
        let clause = |(n, reason)| format!("{n} {} {reason}", if n == 1 { "was" } else { "were" });
        self.list(clauses.map(clause).collect::<Vec<_>>().into_iter(), reasons.len())
    }
}

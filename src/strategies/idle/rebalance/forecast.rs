//! How many requests each zone can expect, from the run's past and from `fleet.history`.

use std::collections::VecDeque;

use odtsim::{Situation, Time};

use super::ONE;
use super::zones::Zones;

/// The rate of requests is that of this last stretch of time, so that it follows a rise or a fall.
const RECENT: Time = Time::from_raw(120_000);
/// Where requests are few, the stretch goes back as far as it takes to have this many.
const RECENT_REQUESTS: usize = 30;

#[derive(Default)]
pub(super) struct Forecast {
    /// When each remembered request came, and its zone. The oldest is first.
    past: VecDeque<(Time, usize)>,
    /// All the requests of the run so far.
    count: i64,
    /// By zone: how many are remembered.
    by_zone: Vec<i64>,
}

impl Forecast {
    pub(super) fn observe(&mut self, situation: &Situation<'_>, zones: &mut Zones, memory: Time) {
        let now = situation.now();
        self.by_zone.resize(zones.count(), 0);
        for request in situation.new_requests() {
            let zone = zones.of(situation.network(), request.origin);
            self.past.push_back((now, zone));
            self.by_zone[zone] += 1;
            self.count += 1;
        }
        while let Some((_, zone)) = self.past.pop_front_if(|old| old.0 + memory < now) {
            self.by_zone[zone] -= 1;
        }
    }

    /// By zone: the requests expected within `horizon`. While the history has trips ahead, it is the
    /// mean of what the past and the history say.
    pub(super) fn expected(
        &self,
        situation: &Situation<'_>,
        zones: &mut Zones,
        horizon: Time,
    ) -> Vec<i64> {
        let mut expected = self.by_past(situation.now(), horizon);
        if let Some(history) = self.by_history(situation, zones, horizon) {
            expected.iter_mut().zip(history).for_each(|(own, other)| *own = (*own + other) / 2);
        }
        expected
    }

    /// The recent rate, spread over the zones as all remembered requests were.
    fn by_past(&self, now: Time, horizon: Time) -> Vec<i64> {
        let older = self.past.partition_point(|&(time, _)| time + RECENT <= now);
        let first = older.min(self.past.len().saturating_sub(RECENT_REQUESTS));
        let since = self.past.get(first).map_or(now, |&(time, _)| time);
        let recent = (self.past.len() - first) as i64;
        let total = ONE * recent * horizon.raw() / (now - since).max(RECENT).raw();
        let remembered = (self.past.len() as i64).max(1);
        self.by_zone.iter().map(|count| total * count / remembered).collect()
    }

    /// The history's trips of the next two horizons, since a vehicle needs time to get there. They
    /// are scaled by how the run compares with the history so far, so a sample will do.
    fn by_history(
        &self,
        situation: &Situation<'_>,
        zones: &mut Zones,
        horizon: Time,
    ) -> Option<Vec<i64>> {
        let history = situation.history();
        let until = |end: Time| history.partition_point(|&(time, _)| time <= end);
        let (start, now) = (until(Time::from_raw(-1)), until(situation.now()));
        if now == history.len() {
            return None;
        }
        let each = ONE * (self.count + 1) / (now - start + 1) as i64 / 2;
        let mut expected = vec![0; zones.count()];
        for &(_, origin) in &history[now..until(situation.now() + horizon.times(2))] {
            expected[zones.of(situation.network(), origin)] += each;
        }
        Some(expected)
    }
}

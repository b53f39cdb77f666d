//! Whether the fleet is short of vehicles, judged by how many requests nobody takes soon.

use odtsim::{RequestId, Situation, Time};

use super::ONE;

/// A request is taken soon if that is within this percentage of its window, or this long after the
/// vehicle first hears of it.
const SOON_PERCENT: i64 = 10;
const TIME_TO_HEAR: Time = Time::from_raw(15_000);
const MEMORY: Time = Time::from_raw(300_000);
/// A few requests prove little, so this many that were taken are always counted in.
const PRESUMED_TAKEN: i64 = 10;
/// The shortage is as bad as can be where this percentage is not taken soon.
const WORST_PERCENT: i64 = 20;

/// Requests that were left, and all requests, in parts of `ONE`.
type Tally = [i64; 2];

#[derive(Default)]
pub(super) struct Shortage {
    /// Each with the time by which it should be taken.
    watched: Vec<(RequestId, Time)>,
    own: Tally,
    /// Of whichever vehicle has heard the most.
    widest: Tally,
    last_seen: Time,
}

impl Shortage {
    pub(super) fn observe(&mut self, situation: &Situation<'_>) {
        let now = situation.now();
        let passed = now - std::mem::replace(&mut self.last_seen, now);
        for count in self.own.iter_mut().chain(&mut self.widest) {
            *count = *count * MEMORY.raw() / (MEMORY + passed).raw();
        }
        for request in situation.new_requests() {
            let soon = (request.window_close - request.window_open).raw() * SOON_PERCENT / 100;
            let due = (request.window_open + Time::from_raw(soon)).max(now + TIME_TO_HEAR);
            self.watched.extend((due <= request.window_close).then_some((request.id, due)));
        }
        let mut open = None;
        for (id, _) in self.watched.extract_if(.., |&mut (_, due)| due <= now) {
            let open: &mut Vec<_> =
                open.get_or_insert_with(|| situation.open_requests().map(|it| it.id).collect());
            self.own[0] += ONE * i64::from(open.binary_search(&id).is_ok());
            self.own[1] += ONE;
        }
        self.hear(self.own);
    }

    /// From nothing to `ONE`.
    pub(super) fn degree(&self) -> i64 {
        let [left, all] = self.widest;
        (ONE * left * 100 / WORST_PERCENT / (all + PRESUMED_TAKEN * ONE)).min(ONE)
    }

    pub(super) fn write(&self, note: &mut Vec<u8>) {
        let short = |count| u32::try_from(count).unwrap_or(u32::MAX);
        note.extend(self.widest.into_iter().flat_map(|count| short(count).to_le_bytes()));
    }

    /// Gives the rest of the note. It comes before [`observe`](Self::observe), which then ages it too.
    pub(super) fn merge<'a>(&mut self, note: &'a [u8]) -> &'a [u8] {
        let Some((own, rest)) = note.split_first_chunk::<8>() else { return &[] };
        self.hear([0, 1].map(|part| u32::from_le_bytes(own.as_chunks().0[part]).into()));
        rest
    }

    fn hear(&mut self, tally: Tally) {
        if tally[1] >= self.widest[1] {
            self.widest = tally;
        }
    }
}

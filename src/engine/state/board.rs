//! The statuses that one station has of all the live requests.

use std::ops::Range;

use super::{Claim, News, Status};
use crate::bits::{SlidingSet, mask, ones};
use crate::units::RequestId;

/// A status for each request in a span of ids, which slides on as requests come and expire.
#[derive(Clone, Debug, Default)]
pub(crate) struct Board {
    first: u32,
    /// Begins with `passed` that the span has left behind, so that sliding seldom moves the others.
    store: Vec<Status>,
    passed: usize,
}

impl Board {
    /// Neither end of the span ever moves back.
    #[inline]
    pub(crate) fn slide_to(&mut self, span: &Range<u32>) {
        self.passed = self.store.len().min(self.passed + (span.start - self.first) as usize);
        if self.passed > CHUNK + span.len() / 4 {
            self.store.drain(..std::mem::take(&mut self.passed));
        }
        self.store.resize(self.passed + span.len(), Status::UNKNOWN);
        self.first = span.start;
    }

    /// Becomes `other`, and keeps its own memory.
    pub(crate) fn copy(&mut self, other: &Self) {
        (self.first, self.passed) = (other.first, 0);
        self.store.clear();
        self.store.extend_from_slice(other.from(other.first));
    }

    #[inline]
    pub(crate) fn get(&self, request: RequestId) -> Status {
        self.store.get(self.slot(request)).copied().unwrap_or(Status::UNKNOWN)
    }

    /// A request outside the span is ignored.
    #[inline]
    pub(crate) fn set(&mut self, request: RequestId, status: Status) {
        let slot = self.slot(request);
        if let Some(known) = self.store.get_mut(slot) {
            *known = status;
        }
    }

    pub(crate) fn merge_one(&mut self, news: News) {
        self.set(news.request, news.status.max(self.get(news.request)));
    }

    /// `other` has the same span, or an earlier one.
    pub(crate) fn merge(&mut self, other: &Self) {
        let (own, other) = (&mut self.store[self.passed..], other.from(self.first));
        for (own, other) in own.chunks_mut(CHUNK).zip(other.chunks(CHUNK)) {
            if differ(own, other) {
                own.iter_mut().zip(other).for_each(|(own, &other)| *own = other.max(*own));
            }
        }
    }

    /// Adds to `found` what `other`, which has the same span, knows better.
    pub(crate) fn find_news_in(&self, other: &Self, found: &mut Vec<News>) {
        let mut first = self.first;
        for (own, other) in self.from(first).chunks(CHUNK).zip(other.from(first).chunks(CHUNK)) {
            if differ(own, other) {
                for at in ones(mask(own.iter().zip(other).map(|(own, other)| other > own))) {
                    found.push(News { request: RequestId(first + at), status: other[at as usize] });
                }
            }
            first += CHUNK as u32;
        }
    }

    /// Adds to `found` those of a list that it does not know yet.
    #[inline]
    pub(crate) fn find_news_among(&self, list: &[News], found: &mut Vec<News>) {
        for some in list.chunks(64) {
            let are_news = mask(some.iter().map(|news| news.status > self.get(news.request)));
            ones(are_news).for_each(|at| found.push(some[at as usize]));
        }
    }

    /// The statuses from this id on, which is not before the span.
    #[inline]
    fn from(&self, id: u32) -> &[Status] {
        self.store.get(self.slot(RequestId(id))..).unwrap_or_default()
    }

    /// Far beyond the end for a request before the span.
    #[inline]
    fn slot(&self, request: RequestId) -> usize {
        self.passed + request.0.wrapping_sub(self.first) as usize
    }
}

/// Boards that meet mostly agree, so they are compared this many statuses at a time.
const CHUNK: usize = 32;

#[inline]
fn differ(a: &[Status], b: &[Status]) -> bool {
    a.iter().zip(b).fold(0, |bits, (a, &b)| bits | a.difference(b)) != 0
}

/// A vehicle's board, with what is often asked of it kept up to date.
#[derive(Debug, Default)]
pub(crate) struct Beliefs {
    board: Board,
    /// In order of id.
    open: Vec<RequestId>,
    /// A large fleet's boards do not fit in the processor's cache, but these bits do.
    live: SlidingSet,
    known: u32,
}

impl Beliefs {
    pub(crate) fn board(&self) -> &Board {
        &self.board
    }

    pub(crate) fn open(&self) -> &[RequestId] {
        &self.open
    }

    /// In order of id.
    #[inline]
    pub(crate) fn claims(&self) -> impl Iterator<Item = (RequestId, Claim)> + Clone {
        self.live.iter().map(RequestId).filter_map(|id| Some((id, self.get(id).claim()?)))
    }

    /// How many requests it has any status for.
    pub(crate) fn known(&self) -> u32 {
        self.known
    }

    #[inline]
    pub(crate) fn get(&self, request: RequestId) -> Status {
        self.board.get(request)
    }

    #[inline]
    pub(crate) fn is_live(&self, request: RequestId) -> bool {
        self.live.contains(request.0)
    }

    /// The request is in the span.
    #[inline]
    pub(crate) fn set(&mut self, request: RequestId, status: Status) {
        let before = self.board.get(request);
        self.board.set(request, status);
        self.known = self.known + u32::from(status != Status::UNKNOWN)
            - u32::from(before != Status::UNKNOWN);
        self.live.set(request.0, status.is_live());
        if before.is_open() != status.is_open() {
            match self.open.binary_search(&request) {
                Ok(index) => _ = self.open.remove(index),
                Err(index) => self.open.insert(index, request),
            }
        }
    }

    /// The requests that leave the span have been set to unknown.
    #[inline]
    pub(crate) fn slide_to(&mut self, span: &Range<u32>) {
        self.board.slide_to(span);
        self.live.slide_to(span);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use rand::RngExt;

    use super::{Beliefs, Board, Claim, News, RequestId, Status};
    use crate::random::Stream;
    use crate::units::VehicleId;

    #[test]
    fn beliefs_that_slide_and_merge_equal_a_plain_map() {
        let mut random = Stream::Demand.generator(0);
        let claim = |id| Claim { vehicle: VehicleId(id), pickup_tick: 3, ride_share: 1.0 };
        let statuses = [
            Status::NEW,
            Status::NEW.claimed(claim(1)),
            Status::NEW.claimed(claim(2)),
            Status::GONE,
        ];
        let (mut beliefs, mut plain, mut span) = (Beliefs::default(), BTreeMap::new(), 0..1);
        let (mut old, mut plain_old) = (Board::default(), BTreeMap::new());
        for step in 0..600 {
            span.end += random.random_range(0..40);
            span.start = (span.start + random.random_range(0..39)).min(span.end - 1);
            for (id, _) in plain.extract_if(..RequestId(span.start), |_, _| true) {
                beliefs.set(id, Status::UNKNOWN);
            }
            beliefs.slide_to(&span);
            for _ in 0..20 {
                let id = RequestId(random.random_range(span.clone()));
                let status = statuses[random.random_range(0..4_u32) as usize];
                beliefs.set(id, status);
                plain.insert(id, status);
            }
            let news = |(&request, &status)| News { request, status };
            let all = || plain.iter().map(news);
            assert!(
                beliefs.claims().eq(all().filter_map(|it| Some((it.request, it.status.claim()?))))
            );
            assert!(
                all()
                    .filter(|it| it.status.is_open())
                    .map(|it| it.request)
                    .eq(beliefs.open().to_vec())
            );
            assert_eq!(beliefs.known() as usize, plain.len());
            for id in (span.start.saturating_sub(99)..span.end + 99).map(RequestId) {
                assert_eq!(beliefs.is_live(id), plain.get(&id).is_some_and(|it| it.is_live()));
            }

            let (mut merged, mut found) = (beliefs.board().clone(), Vec::new());
            merged.merge(&old);
            beliefs.board().find_news_in(&merged, &mut found);
            let live: Vec<_> = plain_old.range(RequestId(span.start)..).map(news).collect();
            let is_news = |it: &News| plain.get(&it.request).is_none_or(|&own| it.status > own);
            assert!(live.iter().copied().filter(is_news).eq(found.iter().copied()));
            let mut among = Vec::new();
            beliefs.board().find_news_among(&live, &mut among);
            assert_eq!(among, found);
            if step % 4 == 0 {
                old.copy(beliefs.board());
                plain_old = plain.clone();
            }
        }
    }
}

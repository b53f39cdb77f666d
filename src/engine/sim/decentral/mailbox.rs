//! What has come to a station, or to a whole connected set, since the last delivery.

use std::ops::Range;
use std::rc::Rc;

use crate::state::{Board, News, Note, Packet, Status};
use crate::units::RequestId;

pub(super) struct Mailbox<M> {
    pub news: Vec<News>,
    pub packets: Vec<Rc<Packet<M>>>,
    pub notes: Vec<Note>,
    /// Whether a digest came over a radio that is not ideal, so that someone has a new neighbour.
    pub tells_of_a_newcomer: bool,
    /// All the digests merged, if `has_digest`.
    digest: Board,
    has_digest: bool,
    is_sorted: bool,
}

impl<M> Mailbox<M> {
    pub(super) fn new() -> Self {
        Self {
            news: Vec::new(),
            packets: Vec::new(),
            notes: Vec::new(),
            tells_of_a_newcomer: false,
            digest: Board::default(),
            has_digest: false,
            is_sorted: false,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.news.is_empty() && !self.has_digest && self.packets.is_empty() && self.notes.is_empty()
    }

    /// `span` is that of the board.
    pub(super) fn add_digest(&mut self, board: &Board, span: &Range<u32>) {
        if !std::mem::replace(&mut self.has_digest, true) {
            self.digest.reset_to(span);
        }
        self.digest.merge(board);
    }

    pub(super) fn clear_news(&mut self) {
        self.news.clear();
        self.notes.clear();
        (self.has_digest, self.tells_of_a_newcomer) = (false, false);
    }

    /// Puts the news in the digest if there is one. If many read it, it is worth sorting too.
    pub(super) fn tidy_news(&mut self, is_shared: bool) {
        if self.has_digest {
            self.news.drain(..).for_each(|news| self.digest.merge_one(news));
        } else if is_shared {
            keep_greatest(&mut self.news);
        }
        self.is_sorted = is_shared;
    }

    /// Fills `found` with what the mailbox knows better than `board`, in order of id.
    pub(super) fn find_news_for(&self, board: &Board, found: &mut Vec<News>) {
        if self.has_digest {
            return board.find_news_in(&self.digest, found);
        }
        found.extend(self.news.iter().filter(|news| news.status > board.get(news.request)));
        if !self.is_sorted {
            keep_greatest(found);
        }
    }

    pub(super) fn status_of(&self, request: RequestId) -> Status {
        if self.has_digest {
            return self.digest.get(request);
        }
        let found = if self.is_sorted {
            self.news
                .binary_search_by_key(&request, |news| news.request)
                .ok()
                .map(|at| &self.news[at])
        } else {
            self.news.iter().filter(|news| news.request == request).max()
        };
        found.map_or(Status::UNKNOWN, |news| news.status)
    }
}

/// Leaves the greatest status of each request, in order of id.
fn keep_greatest(news: &mut Vec<News>) {
    if news.len() > 1 {
        news.sort_unstable_by_key(|news| (news.request, std::cmp::Reverse(news.status)));
        news.dedup_by_key(|news| news.request);
    }
}

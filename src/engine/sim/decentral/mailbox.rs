//! What has come to a station, or to a whole connected set, since the last delivery.

use std::ops::Range;

use crate::state::{Board, News, Note, Status};
use crate::units::RequestId;

/// All the mailboxes. What many hear is kept once, and a mailbox has its place.
pub(super) struct Mailboxes {
    all: Vec<Mailbox>,
    /// Those that hold anything.
    filled: Vec<u32>,
    pub notes: Vec<Note>,
    lists: Vec<Vec<News>>,
    /// Whether any may hold more than packets.
    pub have_news: bool,
    /// Whether each is that of a whole connected set.
    are_shared: bool,
}

#[derive(Default)]
pub(super) struct Mailbox {
    pub news: Vec<News>,
    pub packets: Vec<u32>,
    pub notes: Vec<u32>,
    lists: Vec<u32>,
    /// All the digests merged, if `has_digest`.
    digest: Board,
    pub has_digest: bool,
    pub is_filled: bool,
}

impl Mailboxes {
    pub(super) fn new(count: usize) -> Self {
        Self {
            all: std::iter::repeat_with(Mailbox::default).take(count).collect(),
            filled: Vec::new(),
            notes: Vec::new(),
            lists: Vec::new(),
            have_news: false,
            are_shared: false,
        }
    }

    #[inline]
    pub(super) fn get(&self, index: u32) -> &Mailbox {
        &self.all[index as usize]
    }

    pub(super) fn clear(&mut self) {
        for index in self.filled.drain(..) {
            let Mailbox { news, packets, notes, lists, has_digest, is_filled, .. } =
                &mut self.all[index as usize];
            news.clear();
            [packets, notes, lists].into_iter().for_each(Vec::clear);
            (*has_digest, *is_filled) = (false, false);
        }
        self.notes.clear();
        self.lists.clear();
        self.have_news = false;
    }

    pub(super) fn put_news(&mut self, reached: &[u32], news: News) {
        self.have_news = true;
        self.fill(reached, |mailbox| mailbox.news.push(news));
    }

    pub(super) fn put_list(&mut self, reached: &[u32], list: Vec<News>) {
        let place = keep(&mut self.lists, list);
        self.have_news = true;
        self.fill(reached, |mailbox| mailbox.lists.push(place));
    }

    pub(super) fn put_note(&mut self, reached: &[u32], note: Note) {
        let place = keep(&mut self.notes, note);
        self.have_news = true;
        self.fill(reached, |mailbox| mailbox.notes.push(place));
    }

    /// The packet is kept elsewhere, since only its agent may be able to handle it.
    pub(super) fn put_packet(&mut self, reached: &[u32], place: u32) {
        self.fill(reached, |mailbox| mailbox.packets.push(place));
    }

    /// `span` is that of the hearers' boards.
    pub(super) fn put_digest(&mut self, reached: &[u32], board: &Board, span: &Range<u32>) {
        self.have_news = true;
        self.fill(reached, |mailbox| match std::mem::replace(&mut mailbox.has_digest, true) {
            true => mailbox.digest.merge(board),
            false => mailbox.digest.copy(board, span),
        });
    }

    #[inline]
    fn fill(&mut self, reached: &[u32], put: impl Fn(&mut Mailbox)) {
        for &index in reached {
            let mailbox = &mut self.all[index as usize];
            if !std::mem::replace(&mut mailbox.is_filled, true) {
                self.filled.push(index);
            }
            put(mailbox);
        }
    }

    /// Puts each one's news in its digest if it has one. If many read the news, it is worth sorting too.
    pub(super) fn tidy(&mut self, are_shared: bool) {
        self.are_shared = are_shared;
        for &index in self.filled.iter().filter(|_| self.have_news) {
            let Mailbox { news, lists, digest, has_digest, .. } = &mut self.all[index as usize];
            if *has_digest || are_shared {
                lists.drain(..).for_each(|list| news.extend(&self.lists[list as usize]));
            }
            if *has_digest {
                news.drain(..).for_each(|news| digest.merge_one(news));
            } else if are_shared {
                keep_greatest(news);
            }
        }
    }

    /// Fills `found` with what the mailbox knows better than `board`, in order of id.
    #[inline]
    pub(super) fn find_news_for(&self, mailbox: &Mailbox, board: &Board, found: &mut Vec<News>) {
        if mailbox.has_digest {
            return board.find_news_in(&mailbox.digest, found);
        }
        for list in self.lists_of(mailbox) {
            // Writing all and keeping some needs no branch, so the board's lines are fetched together.
            let mut count = found.len();
            found.extend_from_slice(list);
            for &news in list {
                found[count] = news;
                count += usize::from(news.status > board.get(news.request));
            }
            found.truncate(count);
        }
        if !self.are_shared {
            keep_greatest(found);
        }
    }

    pub(super) fn status_of(&self, mailbox: &Mailbox, request: RequestId) -> Status {
        if mailbox.has_digest {
            return mailbox.digest.get(request);
        }
        let found = if self.are_shared {
            let at = mailbox.news.binary_search_by_key(&request, |news| news.request);
            at.ok().map(|at| &mailbox.news[at])
        } else {
            self.lists_of(mailbox).flatten().filter(|news| news.request == request).max()
        };
        found.map_or(Status::UNKNOWN, |news| news.status)
    }

    fn lists_of<'a>(&'a self, mailbox: &'a Mailbox) -> impl Iterator<Item = &'a Vec<News>> {
        let told = mailbox.lists.iter().map(|&list| &self.lists[list as usize]);
        std::iter::once(&mailbox.news).chain(told)
    }
}

/// Gives its place.
pub(super) fn keep<T>(kept: &mut Vec<T>, item: T) -> u32 {
    kept.push(item);
    kept.len() as u32 - 1
}

/// Leaves the greatest status of each request, in order of id.
fn keep_greatest(news: &mut Vec<News>) {
    if news.len() > 1 {
        news.sort_unstable_by_key(|news| (news.request, std::cmp::Reverse(news.status)));
        news.dedup_by_key(|news| news.request);
    }
}

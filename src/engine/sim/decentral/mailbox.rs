//! What has come to a station, or to a whole connected set, since the last delivery.

use std::sync::Arc;

use crate::state::{Board, News, Note, Status};
use crate::units::RequestId;

/// All the mailboxes. What many hear is kept once, and a mailbox has its place.
#[derive(Default)]
pub(super) struct Mailboxes {
    all: Vec<Mailbox>,
    /// Those that hold anything.
    filled: Vec<u32>,
    pub notes: Vec<Note>,
    lists: Vec<Vec<News>>,
    digests: Vec<Arc<Board>>,
    /// Whether any may hold more than packets.
    pub have_news: bool,
    /// Whether each is that of a whole connected set. Many then read it, so it is worth putting in order.
    pub are_shared: bool,
}

#[derive(Default)]
pub(super) struct Mailbox {
    pub is_filled: bool,
    pub has_digest: bool,
    pub news: Vec<News>,
    pub packets: Vec<u32>,
    pub notes: Vec<u32>,
    lists: Vec<u32>,
    digests: Vec<u32>,
    /// In a shared one that `has_digest`: all its news.
    merged: Board,
}

impl Mailboxes {
    pub(super) fn new(count: usize) -> Self {
        let all = std::iter::repeat_with(Mailbox::default).take(count).collect();
        Self { all, ..Self::default() }
    }

    #[inline]
    pub(super) fn get(&self, index: u32) -> &Mailbox {
        &self.all[index as usize]
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        for index in self.filled.drain(..) {
            let mailbox = &mut self.all[index as usize];
            let Mailbox { news, packets, notes, lists, digests, .. } = mailbox;
            news.clear();
            [packets, notes, lists, digests].into_iter().for_each(Vec::clear);
            (mailbox.has_digest, mailbox.is_filled) = (false, false);
        }
        if std::mem::take(&mut self.have_news) {
            self.notes.clear();
            self.lists.clear();
            self.digests.clear();
        }
    }

    #[inline]
    pub(super) fn put_news(&mut self, reached: &[u32], news: News) {
        self.have_news = true;
        self.fill(reached, |mailbox| mailbox.news.push(news));
    }

    pub(super) fn put_list(&mut self, reached: &[u32], list: Vec<News>) {
        self.have_news = true;
        if self.are_shared {
            return self.fill(reached, |mailbox| mailbox.news.extend(&list));
        }
        let place = keep(&mut self.lists, list);
        self.fill(reached, |mailbox| mailbox.lists.push(place));
    }

    pub(super) fn put_note(&mut self, reached: &[u32], note: Note) {
        let place = keep(&mut self.notes, note);
        self.have_news = true;
        self.fill(reached, |mailbox| mailbox.notes.push(place));
    }

    /// The packet is kept elsewhere, since only its agent's thread may be able to handle it.
    #[inline]
    pub(super) fn put_packet(&mut self, reached: &[u32], place: u32) {
        self.fill(reached, |mailbox| mailbox.packets.push(place));
    }

    pub(super) fn put_digest(&mut self, reached: &[u32], board: Arc<Board>) {
        let place = keep(&mut self.digests, board);
        self.have_news = true;
        self.fill(reached, |mailbox| {
            mailbox.digests.push(place);
            mailbox.has_digest = true;
        });
    }

    /// A digest for shared mailboxes.
    pub(super) fn merge_digest(&mut self, reached: &[u32], board: &Board) {
        self.have_news = true;
        self.fill(reached, |mailbox| match std::mem::replace(&mut mailbox.has_digest, true) {
            true => mailbox.merged.merge(board),
            false => mailbox.merged.copy(board),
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

    pub(super) fn put_in_order(&mut self) {
        for &index in self.filled.iter().filter(|_| self.have_news && self.are_shared) {
            match &mut self.all[index as usize] {
                Mailbox { has_digest: true, news, merged, .. } => {
                    news.drain(..).for_each(|news| merged.merge_one(news));
                }
                Mailbox { news, .. } => keep_greatest(news),
            }
        }
    }

    /// Fills `found` with what the mailbox knows better than `board`, in order of id.
    #[inline]
    pub(super) fn find_news_for(&self, mailbox: &Mailbox, board: &Board, found: &mut Vec<News>) {
        if self.are_shared {
            return match mailbox.has_digest {
                true => board.find_news_in(&mailbox.merged, found),
                false => board.find_news_among(&mailbox.news, found),
            };
        }
        if mailbox.has_digest {
            let mut merged = board.clone();
            self.digests_of(mailbox).for_each(|digest| merged.merge(digest));
            self.lists_of(mailbox).flatten().for_each(|&news| merged.merge_one(news));
            return board.find_news_in(&merged, found);
        }
        self.lists_of(mailbox).for_each(|list| board.find_news_among(list, found));
        keep_greatest(found);
    }

    #[inline]
    pub(super) fn status_of(&self, mailbox: &Mailbox, request: RequestId) -> Status {
        if !self.are_shared {
            let news = self.lists_of(mailbox).flatten().filter(|news| news.request == request);
            let digested = self.digests_of(mailbox).map(|digest| digest.get(request));
            return news.map(|news| news.status).chain(digested).fold(Status::UNKNOWN, Status::max);
        }
        if mailbox.has_digest {
            return mailbox.merged.get(request);
        }
        let at = mailbox.news.binary_search_by_key(&request, |news| news.request);
        at.map_or(Status::UNKNOWN, |at| mailbox.news[at].status)
    }

    fn lists_of<'a>(&'a self, mailbox: &'a Mailbox) -> impl Iterator<Item = &'a Vec<News>> {
        let told = mailbox.lists.iter().map(|&list| &self.lists[list as usize]);
        std::iter::once(&mailbox.news).chain(told)
    }

    fn digests_of<'a>(&'a self, mailbox: &'a Mailbox) -> impl Iterator<Item = &'a Board> {
        mailbox.digests.iter().map(|&digest| &*self.digests[digest as usize])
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

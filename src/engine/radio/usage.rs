//! What the stations send in one tick, and how busy that keeps the channel at each.

use super::Topology;
use super::frames::Frames;

/// So many bytes for each antenna are sent before the busiest is looked for again, which is then a small
/// part of the work.
const SLACK_BYTES: u64 = 32;

#[derive(Debug, Default)]
pub(super) struct Usage {
    /// By antenna.
    pub sent: Vec<Frames>,
    /// By antenna: the bytes that it and its neighbours sent.
    pub busy: Vec<u64>,
    /// None of those is greater.
    pub busiest: u64,
    /// From here on, that is measured anew.
    too_loose: u64,
}

impl Usage {
    #[cfg(test)]
    pub(super) fn of(sent: Vec<Frames>, topology: &Topology) -> Self {
        let mut usage = Self { sent, ..Self::default() };
        usage.add_up_busy(topology);
        usage.measure_busiest();
        usage
    }

    pub(super) fn add_up_busy(&mut self, topology: &Topology) {
        let Self { sent, busy, .. } = self;
        busy.clear();
        busy.extend(sent.iter().map(|sent| sent.bytes));
        for &(a, b) in topology.pairs() {
            busy[a as usize] += sent[b as usize].bytes;
            busy[b as usize] += sent[a as usize].bytes;
        }
    }

    pub(super) fn measure_busiest(&mut self) {
        self.busiest = self.busy.iter().copied().max().unwrap_or(0);
        self.too_loose = self.busiest + self.busiest / 8 + SLACK_BYTES * self.busy.len() as u64;
    }

    /// Whether the antenna and its neighbours stay within `allowed` if it sends this too.
    #[inline]
    pub(super) fn has_room(&self, antenna: u32, near: &[u32], bytes: u64, allowed: u64) -> bool {
        let fits = |&at: &u32| self.busy[at as usize] + bytes <= allowed;
        self.busiest + bytes <= allowed || near.iter().all(fits) && fits(&antenna)
    }

    #[inline]
    pub(super) fn add_busy(&mut self, antenna: u32, near: &[u32], bytes: u64) {
        let busy = &mut self.busy[..];
        near.iter().for_each(|&at| busy[at as usize] += bytes);
        busy[antenna as usize] += bytes;
        self.busiest += bytes;
        if self.busiest > self.too_loose {
            self.measure_busiest();
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::{Frames, Usage};
    use crate::radio::Reach;
    use crate::radio::tests::scattered_topology;
    use crate::random::Stream;

    #[test]
    fn the_bound_does_not_change_what_finds_room() {
        let (mut random, topology) = (Stream::RadioLoss.generator(0), scattered_topology());
        let mut usage = Usage::of(vec![Frames::BEACON; 120], &topology);
        let mut counts = [0; 2];
        for _ in 0..3000 {
            let sender = random.random_range(0..120_u32);
            let near = topology.neighbours(sender as usize);
            let bytes = Frames::of(random.random_range(0..3000), &Reach::EVERYONE).bytes;
            let fits = |&at: &u32| usage.busy[at as usize] + bytes <= 400_000;
            let has_room = near.iter().chain([&sender]).all(fits);
            assert_eq!(usage.has_room(sender, near, bytes, 400_000), has_room);
            counts[usize::from(has_room)] += 1;
            usage.add_busy(sender, near, bytes);
        }
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }
}

//! Each antenna's neighbours as bits, to find those that another antenna lacks.

use super::lists::Lists;
use crate::bits::ones;

/// A bit for each of 64 antennas, and the first of those.
#[derive(Clone, Copy, Debug)]
struct Word {
    first: u32,
    bits: u64,
}

/// Neighbours are close in order, so a few words hold them all. An antenna counts among its own.
#[derive(Debug)]
pub(super) struct Masks {
    /// By antenna: where its words start. Then where the last one's end.
    starts: Vec<usize>,
    words: Vec<Word>,
}

impl Masks {
    pub(super) fn new(lists: &Lists) -> Self {
        let count = lists.starts.len() - 1;
        let (mut starts, mut words) = (vec![0], Vec::new());
        let mut all = vec![0_u64; count.div_ceil(64)];
        for antenna in 0..count {
            for &near in lists.of(antenna).iter().chain(&[antenna as u32]) {
                all[near as usize / 64] |= 1 << (near % 64);
            }
            let filled = (0..).step_by(64).zip(&mut all).filter(|(_, bits)| **bits != 0);
            words.extend(filled.map(|(first, bits)| Word { first, bits: std::mem::take(bits) }));
            starts.push(words.len());
        }
        Self { starts, words }
    }

    /// Visits the neighbours of `antenna` that are not those of `other`.
    #[inline]
    pub(super) fn visit_apart(&self, antenna: usize, other: usize, mut visit: impl FnMut(usize)) {
        let of = |antenna: usize| &self.words[self.starts[antenna]..self.starts[antenna + 1]];
        let mut others = of(other).iter().peekable();
        for &Word { first, bits } in of(antenna) {
            while others.next_if(|word| word.first < first).is_some() {}
            let shared = others.peek().filter(|word| word.first == first).map_or(0, |it| it.bits);
            ones(bits & !shared).for_each(|place| visit((first + place) as usize));
        }
    }
}

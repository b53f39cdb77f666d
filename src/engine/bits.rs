//! Sets of numbers as bits.

use std::ops::Range;

/// Some of the numbers in a span, which slides on.
#[derive(Debug, Default)]
pub(crate) struct SlidingSet {
    /// That of the first word, were there one for every 64 numbers from 0.
    first: u32,
    words: Vec<u64>,
}

impl SlidingSet {
    /// The span never moves back, and none of the set leaves it.
    #[inline]
    pub(crate) fn slide_to(&mut self, span: &Range<u32>) {
        let passed = span.start / 64 - std::mem::replace(&mut self.first, span.start / 64);
        if passed > 0 {
            self.words.drain(..self.words.len().min(passed as usize));
        }
        self.words.resize((span.end.div_ceil(64) - self.first) as usize, 0);
    }

    /// Only a number in the span can be a member.
    #[inline]
    pub(crate) fn set(&mut self, number: u32, is_member: bool) {
        if let Some(word) = self.words.get_mut((number / 64).wrapping_sub(self.first) as usize) {
            *word = *word & !(1 << (number % 64)) | u64::from(is_member) << (number % 64);
        }
    }

    #[inline]
    pub(crate) fn contains(&self, number: u32) -> bool {
        let word = self.words.get((number / 64).wrapping_sub(self.first) as usize);
        word.is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = u32> + Clone {
        let words = (self.first..).zip(&self.words);
        words.flat_map(|(word, &bits)| ones(bits).map(move |place| 64 * word + place))
    }
}

/// A bit for each of up to 64 answers, the first lowest. With no branch between them, the processor fetches
/// what they need together, and has nothing to mispredict.
#[inline(always)]
pub(crate) fn mask(answers: impl DoubleEndedIterator<Item = bool>) -> u64 {
    answers.rfold(0, |bits, answer| bits << 1 | u64::from(answer))
}

/// The places of the bits that are set, in order.
#[inline]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = u32> + Clone {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(place)
    })
}

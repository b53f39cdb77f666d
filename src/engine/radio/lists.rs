//! Each antenna's neighbours as a list, and those on the backbone.

use std::ops::Range;

use super::Antenna;

/// Antennas, in the order in which they were given.
#[derive(Debug)]
pub(super) struct Lists {
    /// By antenna: where its neighbours start. Then where the last one's end.
    pub starts: Vec<usize>,
    neighbours: Vec<u32>,
    pub backbone: Vec<u32>,
}

impl Lists {
    pub(super) fn new(antennas: &[Antenna], as_given: &[u32], pairs: &[(u32, u32)]) -> Self {
        let both_ways = || pairs.iter().flat_map(|&(a, b)| [(a as usize, b), (b as usize, a)]);
        let mut starts = vec![0; antennas.len() + 1];
        both_ways().for_each(|(antenna, _)| starts[antenna + 1] += 1);
        (0..antennas.len()).for_each(|antenna| starts[antenna + 1] += starts[antenna]);
        let fill = |entries: &mut dyn Iterator<Item = (usize, u32)>| {
            let (mut next, mut lists) = (starts.clone(), vec![0; 2 * pairs.len()]);
            for (antenna, neighbour) in entries {
                lists[next[antenna]] = neighbour;
                next[antenna] += 1;
            }
            lists
        };
        // Being neighbours is mutual, so turning the lists about gives them again, in order.
        let unsorted = fill(&mut both_ways());
        let neighbours = fill(&mut as_given.iter().flat_map(|&antenna| {
            let list = &unsorted[starts[antenna as usize]..starts[antenna as usize + 1]];
            list.iter().map(move |&near| (near as usize, antenna))
        }));
        let is_on_backbone = |&antenna: &u32| antennas[antenna as usize].role.is_on_backbone();
        let backbone = as_given.iter().copied().filter(is_on_backbone).collect();
        Self { starts, neighbours, backbone }
    }

    #[inline]
    pub(super) fn of(&self, antenna: usize) -> &[u32] {
        &self.neighbours[self.span(antenna)]
    }

    #[inline]
    pub(super) fn span(&self, antenna: usize) -> Range<usize> {
        self.starts[antenna]..self.starts[antenna + 1]
    }
}

//! Orders antennas by place, and finds the pairs that are in range of each other.

use std::cmp::Ordering;

use super::Antenna;

/// Reusable search state.
#[derive(Debug, Default)]
pub(super) struct PairFinder {
    strips: Vec<Placed>,
}

/// An antenna's east-west strip, its x, and its index.
type Placed = (i64, f64, u32);

fn strip_height(relays: &[Antenna]) -> f64 {
    relays.iter().map(|antenna| antenna.range_m).fold(0.0, f64::max) + 1.0
}

fn placed(antenna: &Antenna, height: f64, index: u32) -> Placed {
    ((antenna.position.y / height).floor() as i64, antenna.position.x, index)
}

fn by_place(a: &Placed, b: &Placed) -> Ordering {
    a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
}

/// Puts the relays in order of place, and after them the others, so that what is kept of neighbours lies
/// together in memory. `moved_to` gets the new index of each.
pub(super) fn sort_by_place(antennas: &mut Vec<Antenna>, relays: usize, moved_to: &mut [u32]) {
    let height = strip_height(&antennas[..relays]);
    let mut order: Vec<_> = (0..).zip(&*antennas).map(|(at, it)| placed(it, height, at)).collect();
    order[..relays].sort_unstable_by(by_place);
    order[relays..].sort_unstable_by(by_place);
    (0..).zip(&order).for_each(|(new, &(.., old))| moved_to[old as usize] = new);
    *antennas = order.iter().map(|&(.., old)| antennas[old as usize]).collect();
}

impl PairFinder {
    /// Adds them, the lower index first. Those in which both indices are `relays` or more are left out.
    ///
    /// It cuts the plane into strips as high as the longest range, and sweeps each from west to east
    /// along with the strip above it.
    pub(super) fn find(
        &mut self,
        antennas: &[Antenna],
        relays: usize,
        pairs: &mut Vec<(u32, u32)>,
    ) {
        let reach = strip_height(&antennas[..relays]);
        self.strips.clear();
        self.strips.extend((0..).zip(antennas).map(|(index, it)| placed(it, reach, index)));
        // It merges what is in order already.
        self.strips.sort_by(by_place);
        let mut above = 0;
        for (here, &(strip, x, a)) in self.strips.iter().enumerate() {
            while self
                .strips
                .get(above)
                .is_some_and(|other| (other.0, other.1) < (strip + 1, x - reach))
            {
                above += 1;
            }
            for (first, strip) in [(here + 1, strip), (above, strip + 1)] {
                let near = self.strips[first..]
                    .iter()
                    .take_while(|other| other.0 == strip && other.1 <= x + reach);
                for &(_, _, b) in near {
                    if (a.min(b) as usize) < relays
                        && antennas[a as usize].reaches(&antennas[b as usize])
                    {
                        pairs.push((a.min(b), a.max(b)));
                    }
                }
            }
        }
    }
}

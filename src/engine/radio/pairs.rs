//! Finds the pairs of antennas that are in range of each other.

use super::Antenna;

/// Reusable search state.
#[derive(Debug, Default)]
pub(super) struct PairFinder {
    /// Each antenna's east-west strip, its x, and its index, sorted.
    strips: Vec<(i64, f64, u32)>,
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
        let reach =
            antennas[..relays].iter().map(|antenna| antenna.range_m).fold(0.0, f64::max) + 1.0;
        self.strips.clear();
        let placed = (0..)
            .zip(antennas)
            .map(|(i, a)| ((a.position.y / reach).floor() as i64, a.position.x, i));
        self.strips.extend(placed);
        self.strips.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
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

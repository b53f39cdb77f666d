//! Each antenna's neighbours as a list, and those on the backbone.

use super::Antenna;

/// Antennas, in ascending order.
#[derive(Debug)]
pub(super) struct Lists {
    /// By antenna: where its neighbours start. Then where the last one's end.
    pub starts: Vec<usize>,
    pub neighbours: Vec<u32>,
    pub backbone: Vec<u32>,
    /// By antenna: its place in an order in which neighbours are close together.
    pub slots: Vec<u32>,
}

impl Lists {
    pub(super) fn new(antennas: &[Antenna], pairs: &[(u32, u32)]) -> Self {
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
        let neighbours = fill(&mut (0..).zip(starts.windows(2)).flat_map(|(antenna, list)| {
            unsorted[list[0]..list[1]].iter().map(move |&near| (near as usize, antenna))
        }));
        let on_backbone = (0..).zip(antennas).filter(|(_, antenna)| antenna.role.is_on_backbone());
        let backbone = on_backbone.map(|(index, _)| index).collect();
        Self { starts, neighbours, backbone, slots: slots(antennas) }
    }
}

/// By east-west strips as high as the range, and from west to east in each.
fn slots(antennas: &[Antenna]) -> Vec<u32> {
    let height = antennas.iter().map(|antenna| antenna.range_m).fold(1.0, f64::max);
    let key = |(index, Antenna { position, .. }): (u32, &Antenna)| {
        (((position.y / height) as i64) << 32 | i64::from((position.x + 2e9) as u32), index)
    };
    let mut order: Vec<_> = (0..).zip(antennas).map(key).collect();
    order.sort_unstable_by_key(|&(key, _)| key);
    let mut slots = vec![0; antennas.len()];
    (0..).zip(order).for_each(|(slot, (_, index))| slots[index as usize] = slot);
    slots
}

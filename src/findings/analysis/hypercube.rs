//! A sample of a sweep's axes, for when there are too many to cross.

use rand::seq::SliceRandom;

use super::sweep::distinct;
use crate::random::Stream;

/// Up to `count` distinct points, each a place on every axis. Each axis takes its values equally
/// often, in an order that is drawn independently of the others. The draw is always the same.
pub fn latin_hypercube(lengths: &[usize], count: usize) -> Vec<Vec<usize>> {
    let mut random = Stream::Sample.generator(0);
    let mut points = vec![Vec::new(); count];
    for &length in lengths {
        let mut places: Vec<_> =
            (0..count).map(|index| (2 * index + 1) * length / (2 * count)).collect();
        places.shuffle(&mut random);
        points.iter_mut().zip(places).for_each(|(point, place)| point.push(place));
    }
    distinct(points)
}

//! Adds nodes along the streets of a map, so that passengers board near where they stand.

use rustc_hash::{FxHashMap, FxHashSet};

use super::area::Area;
use super::chains::{Chain, Streets, Topology};
use super::roads::{Roads, Segment};
use crate::error::{Error, Result};
use crate::network::LonLat;

/// A bend that is this near to where a stop belongs becomes the stop.
const NEAR_M: f64 = 1.0;
const MOST_STOPS: f64 = 1e6;

/// A stop, so far along a segment.
struct Cut {
    ends: (usize, usize),
    share: f64,
}

/// Cuts each street into equal parts of about `spacing_m`.
pub(super) fn add(roads: &mut Roads, spacing_m: f64, area: &Area) -> Result<()> {
    // A ring road with no junction still needs a node at which its street begins.
    let topology = Topology::new(roads);
    let ring = topology.nodes().next().filter(|_| topology.nodes().all(|n| topology.is_bend(n)));
    if let Some(node) = ring {
        roads.pinned[node] = true;
    }
    let streets = Streets::new(&Topology::new(roads), &[]);
    let chains = once_each(&streets);
    let total: f64 = chains.iter().map(|chain| parts(chain, spacing_m) - 1.0).sum();
    if total > MOST_STOPS {
        return Err(Error::new(
            format!("the streets would have {total} stops, over the limit of {MOST_STOPS}"),
            "raise `network.stop_spacing_m`, or choose a smaller area",
        ));
    }
    let mut cuts: Vec<_> = chains.iter().flat_map(|chain| cuts(chain, spacing_m)).collect();
    cuts.retain(|cut| area.contains(cut.place(roads)));
    let mut inner = FxHashMap::<_, Vec<_>>::default();
    for cut in &cuts {
        let (from, to) = cut.ends;
        if cut.share == 0.0 || cut.share == 1.0 {
            roads.pinned[if cut.share == 0.0 { from } else { to }] = true;
            continue;
        }
        let number = inner.get(&cut.ends).map_or(0, Vec::len) + 1;
        let id = format!("{}-{}:{number}", roads.ids[from], roads.ids[to]);
        let node = roads.add_stop(id, cut.place(roads));
        inner.entry((from, to)).or_default().push((cut.share, node));
        inner.entry((to, from)).or_default().insert(0, (1.0 - cut.share, node));
    }
    let within = |ends| inner.get(&ends).map_or(&[][..], Vec::as_slice);
    roads.segments = roads.segments.iter().flat_map(|s| pieces(s, within(s.ends()))).collect();
    roads.sort();
    for run in &mut roads.forbidden {
        let (before, after) =
            (within((run[0], run[1])), within((run[run.len() - 2], run[run.len() - 1])));
        let steps = run.windows(2).flat_map(|step| {
            within((step[0], step[1])).iter().map(|&(_, node)| node).chain([step[1]])
        });
        let all: Vec<_> = std::iter::once(run[0]).chain(steps).collect();
        *run = all[before.len()..all.len() - after.len()].to_vec();
    }
    Ok(())
}

/// One direction of each street.
fn once_each<'a>(streets: &'a Streets) -> Vec<&'a Chain<'a>> {
    let mut reversed = FxHashSet::default();
    let is_new = |chain: &&Chain| {
        let last = chain.segments[chain.segments.len() - 1];
        !reversed.contains(&chain.segments[0].ends()) && reversed.insert((last.to, last.from))
    };
    streets.chains.iter().chain(&streets.loops).filter(is_new).collect()
}

fn parts(chain: &Chain, spacing_m: f64) -> f64 {
    (chain.length().metres() / spacing_m).round().max(1.0)
}

/// In driving order, and only where passengers may board.
fn cuts(chain: &Chain, spacing_m: f64) -> Vec<Cut> {
    let parts = parts(chain, spacing_m);
    let step = chain.length().metres() / parts;
    let mut marks = (1..parts as u32).map(|part| f64::from(part) * step).peekable();
    let (mut cuts, mut start) = (Vec::new(), 0.0);
    for segment in &chain.segments {
        while let Some(mark) = marks.next_if(|&mark| mark < start + segment.metres) {
            let share = match mark - start {
                along if along < NEAR_M => 0.0,
                along if along > segment.metres - NEAR_M => 1.0,
                along => along / segment.metres,
            };
            cuts.extend((!segment.no_boarding).then_some(Cut { ends: segment.ends(), share }));
        }
        start += segment.metres;
    }
    cuts
}

/// `stops` are its inner nodes in order, each with how far along it lies.
fn pieces(segment: &Segment, stops: &[(f64, usize)]) -> impl Iterator<Item = Segment> {
    let ends = stops.iter().copied().chain([(1.0, segment.to)]);
    ends.scan((0.0, segment.from), |behind, (share, to)| {
        let (before, from) = std::mem::replace(behind, (share, to));
        let [metres, seconds] = [segment.metres, segment.seconds].map(|all| all * (share - before));
        Some(Segment { from, to, metres, seconds, ..*segment })
    })
}

impl Cut {
    fn place(&self, roads: &Roads) -> LonLat {
        let (a, b) = (roads.places[self.ends.0], roads.places[self.ends.1]);
        let between = |a: f64, b: f64| a + (b - a) * self.share;
        LonLat { lon: between(a.lon, b.lon), lat: between(a.lat, b.lat) }
    }
}

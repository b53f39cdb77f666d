//! The rules of the road, read from the stored network: forbidden turns, turn delays, and roads
//! with no through traffic.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::network::Layout;
use crate::units::Time;

pub(super) struct Turns {
    forbidden: FxHashSet<Vec<u32>>,
    /// By [`Trail`]: its links. The first are the single links.
    trails: Vec<SmallVec<[u32; 4]>>,
    /// Those of two or more links.
    long_trails: FxHashMap<Vec<u32>, Trail>,
    /// By link: whether a forbidden sequence has it after its first.
    continues_a_rule: Vec<bool>,
    /// By link: whether one has it first.
    begins_a_rule: Vec<bool>,
    /// By link: the links after it that have a delay.
    delays: Vec<SmallVec<[(u32, Time); 2]>>,
    is_destination_only: Vec<bool>,
    /// By link: whether it starts at a node that may not be driven through.
    leaves_stop_only: Vec<bool>,
}

/// As many of a vehicle's last links as may yet become a forbidden sequence, and at least one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Trail(pub u32);

/// How far a vehicle is on its way from one stop to the next. Destination-only links may begin and
/// end that way.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Stage {
    #[default]
    AtStop,
    Leaving,
    Through,
    Arriving,
}

impl Turns {
    pub(super) fn new(layout: &Layout) -> Self {
        let (rules, links) = (&layout.traffic, layout.edges.len());
        let is_stop_only = FxHashSet::from_iter(&rules.stop_only);
        let mut turns = Self {
            forbidden: FxHashSet::default(),
            trails: (0..links as u32).map(|link| SmallVec::from_slice(&[link])).collect(),
            long_trails: FxHashMap::default(),
            continues_a_rule: vec![false; links],
            begins_a_rule: vec![false; links],
            delays: vec![SmallVec::new(); links],
            is_destination_only: vec![false; links],
            leaves_stop_only: layout.edges.iter().map(|e| is_stop_only.contains(&e.from)).collect(),
        };
        for sequence in &rules.forbidden {
            turns.forbid(sequence.iter().map(|link| link.0).collect());
        }
        for turn in &rules.delays {
            turns.delays[turn.from.index()].push((turn.to.0, turn.delay));
        }
        for link in &rules.destination_only {
            turns.is_destination_only[link.index()] = true;
        }
        turns
    }

    fn forbid(&mut self, sequence: Vec<u32>) {
        for length in 2..sequence.len() {
            self.long_trails.entry(sequence[..length].to_vec()).or_insert_with(|| {
                self.trails.push(sequence[..length].into());
                Trail(self.trails.len() as u32 - 1)
            });
        }
        sequence[1..].iter().for_each(|&link| self.continues_a_rule[link as usize] = true);
        self.begins_a_rule[sequence[0] as usize] = true;
        self.forbidden.insert(sequence);
    }

    pub(super) fn trail_count(&self) -> usize {
        self.trails.len()
    }

    pub(super) fn last_link(&self, trail: Trail) -> u32 {
        *self.trails[trail.0 as usize].last().expect("a trail has a link")
    }

    /// The trail after driving on to `link`, or `None` if that completes a forbidden sequence.
    pub(super) fn follow(&self, trail: Option<Trail>, link: u32) -> Option<Trail> {
        let Some(trail) = trail.filter(|_| self.continues_a_rule[link as usize]) else {
            return Some(Trail(link));
        };
        let mut links = self.trails[trail.0 as usize].clone();
        links.push(link);
        let mut endings = (0..links.len() - 1).map(|first| &links[first..]);
        if endings.clone().any(|ending| self.forbidden.contains(ending)) {
            return None;
        }
        Some(
            endings.find_map(|ending| self.long_trails.get(ending).copied()).unwrap_or(Trail(link)),
        )
    }

    /// The stage after driving on to `link`, or `None` if that is through traffic.
    pub(super) fn advance(&self, stage: Stage, link: u32) -> Option<Stage> {
        if stage != Stage::AtStop && self.leaves_stop_only[link as usize] {
            return None;
        }
        match (stage, self.is_destination_only[link as usize]) {
            (Stage::AtStop | Stage::Leaving, true) => Some(Stage::Leaving),
            (Stage::Through | Stage::Arriving, true) => Some(Stage::Arriving),
            (Stage::Arriving, false) => None,
            (_, false) => Some(Stage::Through),
        }
    }

    /// Whether a vehicle with this trail can fare otherwise than one that has just set off.
    pub(super) fn matters(&self, trail: Trail) -> bool {
        let link = trail.0 as usize;
        self.begins_a_rule.get(link).is_none_or(|&begins| begins || !self.delays[link].is_empty())
    }

    /// [`Stage::Through`], if that goes on in the same ways by all of these links.
    pub(super) fn stage_that_matters(&self, stage: Stage, exits: &[u32]) -> Stage {
        let is_alike =
            |&link: &u32| self.advance(stage, link) == self.advance(Stage::Through, link);
        if exits.iter().all(is_alike) { Stage::Through } else { stage }
    }

    pub(super) fn delay(&self, from: u32, to: u32) -> Time {
        let delay = self.delays[from as usize].iter().find(|&&(next, _)| next == to);
        delay.map_or(Time::ZERO, |&(_, delay)| delay)
    }
}

//! From turn restrictions to the runs of nodes that may not be driven.

use std::collections::{BTreeMap, BTreeSet};

use super::place::Location;
use super::restriction::{Member, Restriction, Sign, Skip, Turn};
use super::road::Road;

/// Consecutive nodes: the last before a turn, those of the turn, and the first after it.
type Run = Vec<u32>;

/// The roads that restrictions are laid on.
pub(super) struct Streets<'a> {
    /// By id.
    pub nodes: &'a [(i64, Location)],
    pub roads: &'a [Road],
    /// The id of each highway, and its place among the roads if it is one.
    pub highways: &'a BTreeMap<i64, Option<usize>>,
}

#[derive(Default)]
pub(super) struct Turns {
    forbidden: BTreeSet<Run>,
    /// Where several begin alike, a vehicle may follow any of them.
    prescribed: BTreeSet<Run>,
}

impl Turns {
    /// Of a restriction with several `from` or `to` ways, it adds the turns that are sound.
    pub(super) fn add(&mut self, restriction: &Restriction, streets: &Streets) -> Result<(), Skip> {
        let sign = restriction.sign?;
        let members = || restriction.members.iter().copied();
        let vias = streets.vias(&restriction.members)?;
        let runs = if sign.only { &mut self.prescribed } else { &mut self.forbidden };
        let mut outcome = Err(Skip::Broken);
        for pair in members().flat_map(|from| members().map(move |to| (from, to))) {
            if let (Member::From(from), Member::To(to)) = pair {
                let run = streets.run(from, &vias, to, sign);
                outcome = outcome.or(run.map(|run| runs.extend([run])));
            }
        }
        outcome
    }

    /// In order. Every way of leaving a prescribed run is among them.
    pub(super) fn forbidden(mut self, roads: &[Road]) -> Vec<Run> {
        let mut neighbours: BTreeMap<u32, Vec<u32>> =
            self.prescribed.iter().flatten().map(|&node| (node, Vec::new())).collect();
        for (a, b) in roads.iter().flat_map(Road::steps) {
            for (node, next) in [(a, b), (b, a)] {
                neighbours.entry(node).and_modify(|known| known.push(next));
            }
        }
        for run in &self.prescribed {
            for length in 2..run.len() {
                for &next in &neighbours[&run[length - 1]] {
                    let driven = [&run[..length], &[next]].concat();
                    let alike = self.prescribed.range(driven.clone()..).next();
                    if !alike.is_some_and(|run| run.starts_with(&driven)) {
                        self.forbidden.insert(driven);
                    }
                }
            }
        }
        self.forbidden.into_iter().collect()
    }
}

impl Streets<'_> {
    fn road(&self, way: i64) -> Result<&Road, Skip> {
        let index = self.highways.get(&way).ok_or(Skip::Missing)?.ok_or(Skip::NotDriven)?;
        Ok(&self.roads[index])
    }

    /// The via node, or each order in which the via ways can be driven from end to end.
    fn vias(&self, members: &[Member]) -> Result<Vec<Run>, Skip> {
        let (mut nodes, mut ways) = (Vec::new(), Vec::new());
        for member in members {
            match *member {
                Member::ViaNode(id) => nodes.push(id),
                Member::ViaWay(id) => ways.push(self.road(id)?),
                Member::From(_) | Member::To(_) => {}
            }
        }
        if !ways.is_empty() {
            return chains(&ways);
        }
        let [id] = nodes[..] else { return Err(Skip::Broken) };
        let index = self.nodes.binary_search_by_key(&id, |node| node.0);
        Ok(vec![vec![index.map_err(|_| Skip::Missing)? as u32]])
    }

    /// A way should end at the via. Where it runs through, its direction and the sign must settle
    /// which side is meant.
    fn run(&self, from: i64, vias: &[Run], to: i64, sign: Sign) -> Result<Run, Skip> {
        let (before, after) = (self.road(from)?, self.road(to)?);
        let turns_back = sign.turn == Some(Turn::Back);
        let mut runs = Vec::new();
        let mut failure = Skip::Broken;
        for via in vias {
            for (a, open_in) in before.approaches(via[0]) {
                for (b, open_out) in after.exits(via[via.len() - 1]) {
                    match a.zip(b) {
                        None => failure = Skip::Missing,
                        // Along one way, a sign for a U-turn means a U-turn, and no other sign does.
                        Some((a, b)) if from == to && via.len() == 1 && turns_back != (a == b) => {}
                        Some(_) if !(open_in && open_out) => failure = Skip::NotDriven,
                        Some((a, b)) => runs.push([&[a], &via[..], &[b]].concat()),
                    }
                }
            }
        }
        if runs.len() > 1 {
            failure = Skip::Broken;
            runs.retain(|run| Some(self.shape(run)) == sign.turn);
        }
        <[Run; 1]>::try_from(runs).map(|[run]| run).map_err(|_| failure)
    }

    fn shape(&self, run: &[u32]) -> Turn {
        let heading = |step: &[u32]| {
            let (a, b) = (self.nodes[step[0] as usize].1, self.nodes[step[1] as usize].1);
            let east = (b.lon() - a.lon()) * libm::cos(a.lat().to_radians());
            libm::atan2(east, b.lat() - a.lat()).to_degrees()
        };
        let clockwise = heading(&run[run.len() - 2..]) - heading(run);
        match clockwise.rem_euclid(360.0) as u32 {
            35..170 => Turn::Right,
            170..190 => Turn::Back,
            190..325 => Turn::Left,
            _ => Turn::Straight,
        }
    }
}

/// The members of a relation may be listed in any order.
fn chains(ways: &[&Road]) -> Result<Vec<Run>, Skip> {
    let mut drives = Vec::new();
    for (way, road) in ways.iter().enumerate() {
        let mut nodes: Run =
            road.nodes.iter().copied().collect::<Option<_>>().ok_or(Skip::Missing)?;
        nodes.dedup();
        if nodes.len() < 2 {
            return Err(Skip::Broken);
        }
        drives.extend(road.rules.backward.map(|_| (way, nodes.iter().rev().copied().collect())));
        drives.extend(road.rules.forward.map(|_| (way, nodes)));
    }
    let follow = |(first, nodes): &(usize, Run)| {
        let (mut used, mut run) = (vec![*first], nodes.clone());
        while used.len() < ways.len() {
            let goes_on =
                |drive: &&(usize, Run)| drive.1.first() == run.last() && !used.contains(&drive.0);
            let (way, nodes) = drives.iter().find(goes_on)?;
            used.push(*way);
            run.extend(&nodes[1..]);
        }
        Some(run)
    };
    Ok(drives.iter().filter_map(follow).collect())
}

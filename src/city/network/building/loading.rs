//! Reads the roads that the settings name: a map, tables, or the built-in network.

use rustc_hash::FxHashMap;

use super::area::Area;
use super::roads::{Naming, Roads, Segment};
use crate::error::{Error, Result};
use crate::input::Table;
use crate::network::names::Legend;
use crate::network::report::Notes;
use crate::network::tables::{self, Tables};
use crate::network::{LonLat, MapSettings, NetworkSettings};
use crate::osm::{self, ControlKind, Extract, Filter};
use crate::spatial::metres_between;

const DEFAULT_CAVEAT: &str = "Built-in network: real link lengths, points on straight lines";

pub(super) struct Loaded {
    pub roads: Roads,
    pub area: Area,
    pub origin: String,
    pub credit: String,
    pub caveat: String,
    pub legend: Legend,
    pub periods: Vec<tables::Period>,
    pub repeats_daily: bool,
}

pub(super) fn load(
    map: &MapSettings,
    settings: &NetworkSettings,
    notes: &mut Notes,
) -> Result<Loaded> {
    let area = Area::of(map)?;
    if settings.times.is_some() && !tables::are_given(settings) {
        return Err(Error::new(
            "`network.times` gives the times of a table's edges, but there is no such table",
            "set `network.nodes` and `network.edges`; with a map, use `network.hourly_factors`",
        ));
    }
    match (&map.osm, tables::are_given(settings)) {
        (Some(path), false) => {
            let filter = Filter {
                window: area.window(),
                service_roads: map.service_roads,
                legal_routes: settings.legal_routes,
                vehicle: settings.vehicle_class,
            };
            let extract = osm::read(path, &filter)?;
            note_map(&extract, &filter, notes);
            Ok(Loaded {
                roads: roads_of_map(extract),
                area,
                origin: path.display().to_string(),
                credit: osm::CREDIT.to_owned(),
                caveat: String::new(),
                legend: Legend::default(),
                periods: Vec::new(),
                repeats_daily: false,
            })
        }
        (None, true) => {
            let mut loaded = from_tables(tables::read(settings, notes)?, settings);
            if let Some(window) = area.window() {
                loaded.roads.clip(window, notes);
            }
            Ok(Loaded { area, ..loaded })
        }
        (None, false) => load_default(map, settings),
        (Some(_), true) => Err(Error::new(
            "both a map (`map.osm`) and tables (`network.nodes`, `network.edges`, \
             `network.matsim` or `network.graphml`) are set",
            "keep one or the other",
        )),
    }
}

fn note_map(extract: &Extract, filter: &Filter, notes: &mut Notes) {
    let roads = &extract.roads;
    notes.reading(extract.reading.clone());
    notes.read("car roads", roads.len());
    let limited = roads.iter().filter(|road| road.rules.speed_is_mapped).count();
    notes.read("of them with a speed limit", limited);
    let cut = match filter.window {
        Some(_) => "cut at the margin or at missing nodes",
        None => "cut at missing nodes",
    };
    notes.read(cut, roads.iter().filter(|road| road.nodes.contains(&None)).count());
    let closed = roads.iter().filter(|road| road.rules.destination_only.contains(&true)).count();
    let rules = [
        ("closed to through traffic", closed),
        ("turn restrictions", extract.restrictions),
        ("barriers", extract.barriers.len()),
    ];
    rules.into_iter().filter(|&(_, count)| count > 0).for_each(|(what, n)| notes.read(what, n));
    for (cause, &count) in extract.excluded.iter().chain(&extract.skipped_restrictions) {
        notes.dropped(cause, count);
    }
}

fn roads_of_map(extract: Extract) -> Roads {
    let places: Vec<_> =
        extract.nodes.iter().map(|(_, at)| LonLat { lon: at.lon(), lat: at.lat() }).collect();
    let mut segments = Vec::new();
    for (origin, road) in (0..).zip(&extract.roads) {
        let (rules, no_boarding) = (&road.rules, road.rules.no_boarding);
        let pairs = road.nodes.windows(2).filter_map(|pair| pair[0].zip(pair[1]));
        for (a, b) in pairs.map(|(a, b)| (a as usize, b as usize)) {
            let metres = metres_between(places[a], places[b]);
            let directions = [(a, b, rules.forward), (b, a, rules.backward)].into_iter();
            for ((from, to, speed), destination_only) in directions.zip(rules.destination_only) {
                segments.extend(speed.map(|km_per_hour| {
                    let seconds = metres * 3.6 / km_per_hour;
                    Segment {
                        from,
                        to,
                        seconds,
                        metres,
                        origin,
                        destination_only,
                        no_boarding,
                        no_walking: rules.no_walking,
                    }
                }));
            }
        }
    }
    let ids = extract.nodes.iter().map(|(id, _)| id.to_string()).collect();
    let names = extract.roads.into_iter().map(|road| road.rules.name).collect();
    let mut roads = Roads::new(ids, places, segments, Naming::Streets(names));
    for run in extract.forbidden {
        let run: Vec<_> = run.into_iter().map(|node| node as usize).collect();
        run[1..run.len() - 1].iter().for_each(|&node| roads.restricted[node] = true);
        roads.forbid(run);
    }
    add_barriers(&mut roads, &extract.barriers);
    let signals = extract.controls.iter().filter(|control| control.kind == ControlKind::Signal);
    roads.signals =
        signals.map(|at| (at.node as usize, at.only_from.map(|node| node as usize))).collect();
    roads
}

/// A barrier forbids every way through its node. One that lets visitors pass closes the street to
/// through traffic.
fn add_barriers(roads: &mut Roads, barriers: &[osm::Barrier]) {
    let mut neighbours: FxHashMap<_, _> = barriers
        .iter()
        .map(|barrier| (barrier.node as usize, (barrier.destination_only, Vec::new())))
        .collect();
    for segment in &mut roads.segments {
        for (node, other) in [(segment.from, segment.to), (segment.to, segment.from)] {
            match neighbours.get_mut(&node) {
                Some((true, _)) => segment.destination_only = true,
                Some((false, others)) if !others.contains(&other) => others.push(other),
                _ => {}
            }
        }
    }
    for node in barriers.iter().map(|barrier| barrier.node as usize) {
        let (_, others) = &neighbours[&node];
        for &from in others {
            for &to in others.iter().filter(|&&to| to != from) {
                roads.forbid(vec![from, node, to]);
            }
        }
    }
}

fn from_tables(tables: Tables, settings: &NetworkSettings) -> Loaded {
    let Tables { origin, ids, names, places, stop_only, edges, periods, repeats_daily, legend } =
        tables;
    let segments = (0..).zip(edges).map(|(origin, edge)| Segment {
        from: edge.from,
        to: edge.to,
        seconds: edge.seconds,
        metres: edge.metres,
        origin,
        no_walking: edge.is_motorway,
        ..Segment::default()
    });
    let mut roads = Roads::new(ids, places, segments.collect(), Naming::Nodes(names));
    if settings.legal_routes {
        roads.stop_only = stop_only;
    }
    let (area, credit, caveat) = (Area::default(), settings.credit.clone(), String::new());
    Loaded { roads, area, origin, credit, caveat, legend, periods, repeats_daily }
}

fn load_default(map: &MapSettings, settings: &NetworkSettings) -> Result<Loaded> {
    let (usual_map, usual) = (MapSettings::default(), NetworkSettings::default());
    let changes = [
        ("map.bbox", map.bbox.is_some_and(|bbox| bbox != osm::DISTRICT.0)),
        ("map.polygon", map.polygon.is_some()),
        ("map.margin_m", map.margin_m != usual_map.margin_m),
        ("map.service_roads", map.service_roads),
        ("network.kind", settings.kind != usual.kind),
        ("network.sources", settings.sources != usual.sources),
        ("network.source_seed", settings.source_seed.is_some()),
        ("network.links", settings.links != usual.links),
        ("network.two_way", settings.two_way),
        ("network.vehicle_class", settings.vehicle_class != usual.vehicle_class),
    ];
    if let Some((key, _)) = changes.iter().find(|&&(_, changed)| changed) {
        return Err(Error::new(
            format!(
                "this `{key}` needs a map: the built-in network is only the paper's district, \
                 with its 20 sources and 75 links"
            ),
            "set `map.osm` to an OpenStreetMap file; `make map` downloads one of the district",
        ));
    }
    let nodes = Table::from_text("data/sources.csv", odtsim_data::SOURCES)?;
    let edges = Table::from_text("data/links.csv", odtsim_data::LINKS)?;
    Ok(Loaded {
        origin: "the built-in tables".to_owned(),
        credit: osm::CREDIT.to_owned(),
        caveat: DEFAULT_CAVEAT.to_owned(),
        ..from_tables(tables::from_text(&nodes, &edges, settings)?, settings)
    })
}

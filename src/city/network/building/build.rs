//! Builds the network that the settings describe, from a map, from tables, or from the default.

use super::area::Area;
use super::chains::{Chain, Streets, Topology};
use super::loading::{Loaded, load};
use super::roads::Roads;
use super::{connected, delays, legal, links, sources, stops};
use crate::error::{Error, Result};
use crate::network::report::Notes;
use crate::network::settings::PAPER_LINKS;
use crate::network::tables::PeriodTimes;
use crate::network::{
    Edge, Kind, Layout, MapSettings, Network, NetworkSettings, NodeNames, Period, Periods, Report,
    Sources, TrafficRules, tables,
};
use crate::units::Time;

const MOST_NODES: usize = 1_000_000;

#[derive(Debug)]
pub struct Built {
    pub network: Network,
    pub report: Report,
    pub names: NodeNames,
}

impl Built {
    /// The same network with another usual time for each edge, and with factors on those that start
    /// at these times of every day.
    pub(crate) fn retimed(self, durations: Vec<Time>, factors: Vec<(Time, f64)>) -> Result<Self> {
        let mut layout = self.network.layout().clone();
        layout.edges.iter_mut().zip(durations).for_each(|(e, time)| e.retime(time.max(Time(1))));
        Ok(Self { network: Network::new(layout.with_periods(Periods::daily(&factors)?))?, ..self })
    }
}

pub fn build(map: &MapSettings, settings: &NetworkSettings, tick: Time) -> Result<Built> {
    map.validate()?;
    settings.validate()?;
    let mut notes = Notes::default();
    let Loaded { mut roads, area, origin, credit, caveat, legend, periods, repeats_daily } =
        load(map, settings, &mut notes)?;
    let inside = make_drivable(&mut roads, &area, settings, &mut notes)?;
    let topology = Topology::new(&roads);
    if !topology.nodes().any(|node| inside[node] && topology.allows_boarding(node)) {
        return Err(area.has_no_roads().within(origin));
    }
    let sources = sources::choose(&topology, &inside, settings)?;
    let streets = Streets::new(&topology, &sources);
    let traffic = legal::rules(&streets, &topology, settings, &mut notes);
    let (edges, traffic) = match settings.kind {
        Kind::Links => {
            let (drives, traffic) =
                link_drives(&streets, traffic, sources.len(), &roads, settings, &mut notes)?;
            (links::lay(&drives, &roads, settings.point_spacing_m, tick)?, traffic)
        }
        Kind::Streets => (street_edges(&streets, &roads, &mut notes)?, traffic),
    };
    let periods = match &settings.hourly_factors {
        Some(factors) => Periods::hourly(factors)?,
        None => Periods::new(periods_of(&streets.chains, &periods)?, repeats_daily),
    };
    ensure_times_may_vary(&periods, settings)?;
    let source_names = sources.iter().map(|&node| sources::name(&topology, node)).collect();
    let kept = if settings.kind == Kind::Links { sources } else { streets.nodes };
    let nodes = kept.iter().map(|&node| roads.places[node]).collect();
    let layout =
        Layout { nodes, source_names, edges, traffic, credit, caveat, ..Layout::default() };
    Ok(Built {
        report: Report::new(origin, settings.kind, &layout, notes),
        network: Network::new(layout.with_periods(periods))?,
        names: NodeNames::new(roads.ids, roads.places, kept).with(legend),
    })
}

/// Applies the settings, and drops what a vehicle could not reach or leave. Returns for each node
/// whether it is inside the area.
fn make_drivable(
    roads: &mut Roads,
    area: &Area,
    settings: &NetworkSettings,
    notes: &mut Notes,
) -> Result<Vec<bool>> {
    let mut inside: Vec<_> = roads.places.iter().map(|&place| area.contains(place)).collect();
    roads.adjust(settings);
    let on_date_line = roads.ends_on_the_date_line();
    let lost = connected::keep(roads, &inside);
    inside.resize(roads.places.len(), false);
    notes.dropped("nodes outside the largest strongly connected part", lost);
    roads.ensure_one_side_of_the_date_line(&on_date_line)?;
    if settings.signal_delay_s > 0.0 && roads.signals.is_empty() {
        notes.warn("`network.signal_delay_s` plays no part: no signals are known here".to_owned());
    }
    delays::add_signals(roads, settings.signal_delay_s);
    // Sources that are chosen by count are crossings, so more stops would be of no use to them.
    let has_stops = roads.is_map() && !matches!(settings.sources, Sources::Count(_));
    if let Some(spacing_m) = settings.stop_spacing_m.filter(|_| has_stops) {
        stops::add(roads, spacing_m, area)?;
        inside.resize(roads.places.len(), true);
    }
    legal::drop_traps(roads, &inside, notes);
    Ok(inside)
}

/// The drives that become links, and the rules that still hold between those.
fn link_drives<'a>(
    streets: &'a Streets,
    traffic: TrafficRules,
    sources: usize,
    roads: &Roads,
    settings: &NetworkSettings,
    notes: &mut Notes,
) -> Result<(Vec<links::Drive<'a>>, TrafficRules)> {
    if settings.speed_m_per_s.is_some() {
        notes.warn("`network.speed_m_per_s` plays no part on links: a hop takes a tick".to_owned());
    }
    let count = settings.links as usize;
    let table_of_links = !roads.is_map()
        && streets.nodes.len() == sources
        && (settings.links == PAPER_LINKS || count == streets.chains.len());
    Ok(if table_of_links {
        (streets.chains.iter().map(|chain| vec![chain]).collect(), traffic)
    } else {
        (links::choose(streets, &traffic, sources, count, notes)?, TrafficRules::default())
    })
}

fn street_edges(streets: &Streets, roads: &Roads, notes: &mut Notes) -> Result<Vec<Edge>> {
    if streets.nodes.len() > MOST_NODES {
        return Err(Error::new(
            format!(
                "the area has {} junctions and stops, over the limit of {MOST_NODES}",
                streets.nodes.len()
            ),
            "choose a smaller one with `map.bbox` or `map.polygon`",
        ));
    }
    notes.dropped("streets that loop back to their start", streets.loops.len());
    Ok(streets.chains.iter().map(|chain| chain.street(roads)).collect())
}

/// The periods of a table, for the chains that its edges have become.
fn periods_of(chains: &[Chain], given: &[tables::Period]) -> Result<Vec<Period>> {
    let period = |period: &tables::Period| match &period.times {
        &PeriodTimes::Factor(factor) => Period::scaled(period.from, factor),
        PeriodTimes::Seconds(seconds) => {
            let times = chains.iter().map(|chain| {
                let parts = chain.segments.iter().map(|segment| seconds[segment.origin as usize]);
                Time::from_seconds(parts.sum()).max(Time(1))
            });
            Ok(Period { start: period.from, percent: 100, durations: times.collect() })
        }
    };
    given.iter().map(period).collect()
}

fn ensure_times_may_vary(periods: &Periods, settings: &NetworkSettings) -> Result<()> {
    if settings.kind == Kind::Links && !periods.list.is_empty() {
        return Err(Error::new(
            "the edges' times vary over the day, but on links a hop always takes one tick",
            "set `network.kind` to \"streets\"",
        ));
    }
    Ok(())
}

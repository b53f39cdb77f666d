//! MATSim's network XML, versions 1 and 2. Lengths are in metres, and speeds in metres a second.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::edges::{Edges, MOST_METRES, MOST_SECONDS};
use super::gmns::Config;
use super::nodes::{Listed, Nodes};
use super::plausibility::Check;
use super::units::{Chosen, Evidence};
use super::uses::Uses;
use super::{TableEdge, names_a_motorway};
use crate::error::{Error, Result};
use crate::input::xml::{self, Element, Piece, damaged};
use crate::input::{self, NamedCrs, Reading};
use crate::median::Median;
use crate::network::NetworkSettings;
use crate::network::names::plain_id;
use crate::network::report::Notes;
use crate::network::settings::{LengthUnit, SpeedUnit};
use crate::spatial::Crs;

#[derive(Default)]
struct Document {
    crs: NamedCrs,
    nodes: Vec<Node>,
    links: Vec<Link>,
}

struct Node {
    id: String,
    at: (f64, f64),
    line: u32,
}

struct Link {
    id: String,
    ends: [String; 2],
    metres: f64,
    seconds: f64,
    modes: String,
    is_motorway: bool,
    line: u32,
}

pub(super) fn read(
    path: &Path,
    settings: &NetworkSettings,
    notes: &mut Notes,
) -> Result<(Nodes, Edges)> {
    let file = path.display().to_string();
    let document = parse(&input::read_text(path)?).map_err(|e| e.within(&file))?;
    let (crs, evidence) = match (&settings.crs, document.crs.name.as_deref()) {
        (Some(text), _) => (Crs::parse(text)?, "as `network.crs` says"),
        (None, None) if document.is_in_degrees() => {
            (Crs::degrees(), "as the lengths of the links show")
        }
        (None, None) => (Crs::local(), "as the file names no place (`network.crs` sets one)"),
        (None, Some(text)) => {
            let within = format!("{file}, for want of `network.crs`");
            (Crs::parse(text).map_err(|e| e.within(within))?, "as the file says")
        }
    };
    let mut reading = Reading::of(&file);
    reading.add("attributes used", "id, x, y, from, to, length, freespeed, modes");
    reading.add("coordinates", format!("{crs}, {evidence}"));
    let listed = document.nodes.iter().map(|&Node { ref id, at, line }| Listed {
        id: plain_id(id),
        name: "",
        at,
        zone: "",
        stop_only: false,
        line,
    });
    let nodes = Nodes::new(&file, listed.collect(), crs)?;
    nodes.say_where(&mut reading);
    let mut uses = Uses::new(settings, &Config::default());
    let mut edges = Edges { are_timed: true, ..Edges::default() };
    for Link { id, ends, metres, seconds, modes, is_motorway, line } in document.links {
        let node = |id: &str| {
            let cause =
                || format!("{file}, line {line}: the link ends at {id:?}, which is no node");
            nodes.number(id).ok_or_else(|| Error::new(cause(), "add that node, or delete the link"))
        };
        edges.link_ends.insert(plain_id(&id).to_owned(), ends[1].clone());
        if uses.admit(&modes, "") {
            edges.list.push(TableEdge {
                from: node(&ends[0])?,
                to: node(&ends[1])?,
                metres,
                seconds,
                is_motorway,
            });
            edges.ids.push(id);
        }
    }
    uses.conclude(&file, &mut reading, notes)?;
    let (check, by) = (Check { file: &file, edges: &edges.list }, Evidence::Format);
    check.lengths(&nodes, Some(Chosen { unit: LengthUnit::Metres, by }), &mut reading, notes)?;
    check.speeds(Chosen { unit: SpeedUnit::MetresPerSecond, by }, &mut reading, notes)?;
    notes.reading(reading);
    Ok((nodes, edges))
}

impl Document {
    /// A degree is many kilometres, so links are then far longer than the coordinates are apart.
    fn is_in_degrees(&self) -> bool {
        let places: FxHashMap<_, _> =
            self.nodes.iter().map(|node| (plain_id(&node.id), node.at)).collect();
        let metres_per_unit = self.links.iter().filter_map(|link| {
            let [from, to] = link.ends.each_ref().map(|id| places.get(plain_id(id)));
            let apart = libm::hypot(from?.0 - to?.0, from?.1 - to?.1);
            (apart > 0.0).then(|| link.metres / apart)
        });
        places.values().all(|(x, y)| x.abs() <= 180.0 && y.abs() <= 90.0)
            && Median::of(metres_per_unit).is_some_and(|ratio| ratio.lower > 10_000.0)
    }
}

fn parse(text: &str) -> Result<Document> {
    if xml::root(text).is_none_or(|root| root != "network") {
        return Err(Error::new(
            "it is not a MATSim network, which starts with <network>",
            "set `network.matsim` to a file such as output_network.xml.gz",
        ));
    }
    let (mut document, mut ids) = (Document::default(), FxHashSet::default());
    let mut is_type_next = false;
    xml::walk(text, |piece| {
        document.crs.see(&piece)?;
        match piece {
            Piece::Open(element) if element.name() == "node" => {
                let node = node(&element)?;
                if !ids.insert(plain_id(&node.id).to_owned()) {
                    return Err(damaged(format!("two nodes have the id {:?}", node.id)));
                }
                document.nodes.push(node);
            }
            Piece::Open(element) if element.name() == "link" => {
                document.links.push(link(&element)?)
            }
            Piece::Open(element) if element.name() == "attribute" => {
                let name = element.attribute("name")?;
                is_type_next = name.is_some_and(|it| it == "type" || it == "osm:way:highway");
            }
            Piece::Close(_, text) if std::mem::take(&mut is_type_next) => {
                if let Some(link) = document.links.last_mut() {
                    link.is_motorway |= names_a_motorway(text);
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    if document.links.is_empty() {
        return Err(damaged("it has no links"));
    }
    Ok(document)
}

fn node(element: &Element) -> Result<Node> {
    Ok(Node {
        id: element.required("id")?,
        at: (element.number("x")?, element.number("y")?),
        line: element.line,
    })
}

fn link(element: &Element) -> Result<Link> {
    // The speed of a link that is only drawn, as for transit, is "Infinity".
    let (metres, speed) = (element.number("length")?, element.number("freespeed")?);
    let seconds = metres / speed;
    if !((0.0..=MOST_METRES).contains(&metres) && speed > 0.0 && seconds <= MOST_SECONDS) {
        return Err(damaged(format!(
            "a link cannot be {metres} m long and be driven at {speed} m/s"
        )));
    }
    Ok(Link {
        id: element.required("id")?,
        ends: [element.required("from")?, element.required("to")?],
        metres,
        seconds,
        modes: element.attribute("modes")?.map_or_else(
            || "car".to_owned(),
            |modes| if modes.is_empty() { "none".to_owned() } else { modes },
        ),
        is_motorway: element.attribute("type")?.is_some_and(|kind| names_a_motorway(&kind)),
        line: element.line,
    })
}

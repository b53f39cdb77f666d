//! MATSim's network XML, versions 1 and 2. Lengths are in metres, and speeds in metres a second.

use std::fmt::Display;
use std::path::Path;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashSet;

use super::TableEdge;
use super::edges::{Edges, MOST_METRES, MOST_SECONDS};
use super::gmns::{Config, Uses};
use super::nodes::{Listed, Nodes};
use super::plausibility::Check;
use super::units::{Chosen, Evidence};
use crate::error::{Error, Result};
use crate::input::{self, Reading};
use crate::network::NetworkSettings;
use crate::network::names::plain_id;
use crate::network::report::Notes;
use crate::network::settings::{LengthUnit, SpeedUnit};
use crate::spatial::Crs;

/// MATSim's name for a plane that is tied to no place.
const NO_PLACE: &str = "Atlantis";

#[derive(Default)]
struct Document {
    crs: Option<String>,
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
    line: u32,
}

pub(super) fn read(
    path: &Path,
    settings: &NetworkSettings,
    notes: &mut Notes,
) -> Result<(Nodes, Edges)> {
    let file = path.display().to_string();
    let document = parse(&input::read_text(path)?).map_err(|e| e.within(&file))?;
    let (crs, evidence) = match (&settings.crs, document.crs.as_deref()) {
        (Some(text), _) => (Crs::parse(text)?, "as `network.crs` says"),
        (None, None | Some(NO_PLACE)) => {
            (Crs::local(), "as the file names no place (`network.crs` sets one)")
        }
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
        stop_only: false,
        line,
    });
    let nodes = Nodes::new(&file, listed.collect(), crs)?;
    nodes.say_where(&mut reading);
    let mut uses = Uses::new(settings, &Config::default());
    let mut edges = Edges { are_timed: true, ..Edges::default() };
    for Link { id, ends, metres, seconds, modes, line } in document.links {
        let node = |id: &str| {
            let cause =
                || format!("{file}, line {line}: the link ends at {id:?}, which is no node");
            nodes.number(id).ok_or_else(|| Error::new(cause(), "add that node, or delete the link"))
        };
        if uses.admit(&modes) {
            edges.list.push(TableEdge {
                from: node(&ends[0])?,
                to: node(&ends[1])?,
                metres,
                seconds,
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

fn parse(text: &str) -> Result<Document> {
    let mut reader = Reader::from_str(text);
    let (mut document, mut ids) = (Document::default(), FxHashSet::default());
    let (mut line, mut counted, mut is_open, mut crs_is_next) = (1, 0, false, false);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&b| b == b'\n').count() as u32;
        counted = position;
        let at_line = move |error: Error| error.within(format!("line {line}"));
        match reader.read_event().map_err(|e| at_line(damaged(e)))? {
            Event::Start(element) | Event::Empty(element) => match element.name().0 {
                "network" => is_open = true,
                _ if !is_open => return Err(not_a_network()),
                "attribute" => {
                    crs_is_next = attribute(&element, "name")?.as_deref()
                        == Some("coordinateReferenceSystem");
                }
                "node" => {
                    let node = node(&element, line).map_err(at_line)?;
                    if !ids.insert(plain_id(&node.id).to_owned()) {
                        return Err(at_line(damaged(format!(
                            "two nodes have the id {:?}",
                            node.id
                        ))));
                    }
                    document.nodes.push(node);
                }
                "link" => document.links.push(link(&element, line).map_err(at_line)?),
                _ => {}
            },
            Event::Text(content) if crs_is_next => {
                document.crs.get_or_insert_default().push_str(content.xml10_content().trim());
            }
            Event::End(element) if element.name().0 == "network" => break,
            Event::End(_) => crs_is_next = false,
            Event::Eof if is_open => return Err(damaged("it ends before </network>")),
            Event::Eof => return Err(not_a_network()),
            _ => {}
        }
    }
    if document.links.is_empty() {
        return Err(damaged("it has no links"));
    }
    Ok(document)
}

fn node(element: &BytesStart, line: u32) -> Result<Node> {
    Ok(Node {
        id: required(element, "id")?,
        at: (number(element, "x")?, number(element, "y")?),
        line,
    })
}

fn link(element: &BytesStart, line: u32) -> Result<Link> {
    // The speed of a link that is only drawn, as for transit, is "Infinity".
    let (metres, speed) = (number(element, "length")?, number(element, "freespeed")?);
    let seconds = metres / speed;
    if !((0.0..=MOST_METRES).contains(&metres) && speed > 0.0 && seconds <= MOST_SECONDS) {
        return Err(damaged(format!(
            "a link cannot be {metres} m long and be driven at {speed} m/s"
        )));
    }
    Ok(Link {
        id: required(element, "id")?,
        ends: [required(element, "from")?, required(element, "to")?],
        metres,
        seconds,
        modes: attribute(element, "modes")?.map_or_else(
            || "car".to_owned(),
            |modes| if modes.is_empty() { "none".to_owned() } else { modes },
        ),
        line,
    })
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>> {
    let found = element.try_get_attribute(name).map_err(damaged)?;
    let text = found.map(|found| {
        found.normalized_value(XmlVersion::Implicit1_0).map(|text| text.trim().to_owned())
    });
    text.transpose().map_err(damaged)
}

fn required(element: &BytesStart, name: &str) -> Result<String> {
    attribute(element, name)?
        .ok_or_else(|| damaged(format!("a {} has no `{name}`", element.name().0)))
}

fn number(element: &BytesStart, name: &str) -> Result<f64> {
    let text = required(element, name)?;
    text.parse().map_err(|_| damaged(format!("{name}={text:?} is not a number")))
}

fn not_a_network() -> Error {
    Error::new(
        "it is not a MATSim network, which starts with <network>",
        "set `network.matsim` to a file such as output_network.xml.gz",
    )
}

fn damaged(why: impl Display) -> Error {
    Error::new(
        format!("the MATSim network is cut short or damaged: {why}"),
        "correct it, or write it again with MATSim",
    )
}

//! Reads OSM XML, as the API, Overpass, JOSM and osmium write it.

use std::borrow::Cow;
use std::io::BufRead;
use std::mem;
use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::Filter;
use super::element::{Batch, Kind, Node, Sink, Stamp, Way, damaged, history};
use super::place::Location;
use super::restriction::Member;
use super::tags::Tags;
use crate::error::{Error, Result};

const MOST_BYTES_IN_AN_ELEMENT: u64 = 1 << 20;
/// OpenStreetMap allows a way 2,000 nodes.
const MOST_PARTS: usize = 1_000_000;
const ELEMENTS_IN_A_BATCH: usize = 8000;

pub(super) fn scan(input: impl BufRead, filter: &Filter, sink: Sink) -> Result<()> {
    let mut reader = Reader::from_reader(input.take(0));
    let mut parser =
        Parser { filter, depth: 0, closed: false, open: None, batch: Batch::default() };
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        reader.get_mut().set_limit(MOST_BYTES_IN_AN_ELEMENT);
        let event = reader.read_event_into(&mut buffer);
        let step = match event {
            _ if reader.get_ref().limit() == 0 => Err(damaged("an element is over 1 MiB long")),
            Ok(Event::Eof) if parser.closed => return sink(parser.batch),
            Ok(Event::Eof) => Err(damaged("it ends before </osm>")),
            Ok(event) => parser.handle(&event),
            Err(error) => Err(damaged(error)),
        };
        step.map_err(|e| e.within(format!("near byte {}", reader.buffer_position())))?;
        if parser.batch.stamps.len() >= ELEMENTS_IN_A_BATCH {
            sink(mem::take(&mut parser.batch))?;
        }
    }
}

struct Parser<'a> {
    filter: &'a Filter,
    depth: usize,
    /// Whether the root element has ended.
    closed: bool,
    open: Option<OpenElement>,
    batch: Batch,
}

/// A node, way or relation whose parts are still being read.
struct OpenElement {
    stamp: Stamp,
    /// Of a node inside the window.
    at: Option<Location>,
    nodes: Vec<(i64, Option<Location>)>,
    members: Vec<Member>,
    tags: Vec<(String, String)>,
}

impl Parser<'_> {
    fn handle(&mut self, event: &Event) -> Result<()> {
        match event {
            Event::Start(element) => self.open(element),
            Event::Empty(element) => self.open(element).map(|()| self.close()),
            Event::End(_) => {
                self.close();
                Ok(())
            }
            Event::Text(text) if self.depth == 2 => check_remark(&text.xml10_content()),
            _ => Ok(()),
        }
    }

    fn open(&mut self, element: &BytesStart) -> Result<()> {
        self.depth += 1;
        match (self.depth, element.name().0, &mut self.open) {
            (1, root, _) => {
                self.closed = false;
                check_root(root)?;
            }
            (2, "node", open) => *open = OpenElement::new(Kind::Node, element, self.filter)?,
            (2, "way", open) => *open = OpenElement::new(Kind::Way, element, self.filter)?,
            (2, "relation", open) => {
                *open = OpenElement::new(Kind::Relation, element, self.filter)?
            }
            (3, _, Some(open)) => open.add(element)?,
            (9.., _, _) => return Err(damaged("its elements nest too deeply")),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) {
        self.depth = self.depth.saturating_sub(1);
        self.closed = self.depth == 0;
        let Some(open) = self.open.take_if(|_| self.depth == 1) else { return };
        let OpenElement { stamp, at, nodes, members, tags } = open;
        let tags: Vec<_> = tags.iter().map(|(key, value)| (&**key, &**value)).collect();
        let (tags, filter, batch) = (Tags(&tags), self.filter, &mut self.batch);
        batch.stamps.push(stamp);
        match stamp.kind {
            Kind::Node => {
                batch.nodes.extend(at.map(|at| stamp.on(Node { at, marks: filter.marks(tags) })));
            }
            Kind::Way => {
                let way = filter.judge(tags).map(|verdict| Way { nodes, verdict });
                batch.ways.extend(way.map(|way| stamp.on(way)));
            }
            Kind::Relation => {
                let restriction = filter.restriction(tags, members);
                batch.restrictions.extend(restriction.map(|restriction| stamp.on(restriction)));
            }
        }
    }
}

impl OpenElement {
    /// `None` if it was deleted in an editor.
    fn new(kind: Kind, element: &BytesStart, filter: &Filter) -> Result<Option<Self>> {
        let fields = Fields::of(element)?;
        if fields.deleted {
            return Ok(None);
        }
        let version = fields.version.trim().parse().unwrap_or(0);
        Ok(Some(Self {
            stamp: Stamp { kind, id: fields.id()?, version },
            at: fields.location()?.filter(|&at| filter.covers(at)),
            nodes: Vec::new(),
            members: Vec::new(),
            tags: Vec::new(),
        }))
    }

    fn add(&mut self, element: &BytesStart) -> Result<()> {
        if self.stamp.kind == Kind::Node && self.at.is_none() {
            return Ok(());
        }
        if self.nodes.len() + self.members.len() + self.tags.len() >= MOST_PARTS {
            return Err(damaged(format!("element {} has over a million parts", self.stamp.id)));
        }
        let fields = Fields::of(element)?;
        match element.name().0 {
            "nd" => self.nodes.push((fields.id()?, fields.location()?)),
            "tag" => self.tags.push((fields.key.into_owned(), fields.value.into_owned())),
            "member" if matches!(&*fields.kind, "node" | "way") => {
                self.members.extend(Member::new(&fields.role, fields.kind == "way", fields.id()?));
            }
            _ => {}
        }
        Ok(())
    }
}

/// The attributes of an element that matter to roads.
#[derive(Default)]
struct Fields<'a> {
    id: Cow<'a, str>,
    version: Cow<'a, str>,
    /// Of a relation's member.
    kind: Cow<'a, str>,
    role: Cow<'a, str>,
    lon: Option<Cow<'a, str>>,
    lat: Option<Cow<'a, str>>,
    key: Cow<'a, str>,
    value: Cow<'a, str>,
    /// Deleted in an editor, which keeps it in the file until the upload.
    deleted: bool,
}

impl<'a> Fields<'a> {
    fn of(element: &'a BytesStart) -> Result<Self> {
        let mut fields = Self::default();
        for attribute in element.attributes().with_checks(false) {
            let attribute = attribute.map_err(damaged)?;
            let text = || attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged);
            match attribute.key.0 {
                "id" | "ref" => fields.id = attribute.value,
                "version" => fields.version = attribute.value,
                "type" => fields.kind = attribute.value,
                "role" => fields.role = attribute.value,
                "lon" => fields.lon = Some(attribute.value),
                "lat" => fields.lat = Some(attribute.value),
                "k" => fields.key = text()?,
                "v" => fields.value = text()?,
                "action" => fields.deleted |= attribute.value == "delete",
                "visible" if attribute.value == "false" => {
                    return Err(history("it holds deleted elements"));
                }
                _ => {}
            }
        }
        Ok(fields)
    }

    fn id(&self) -> Result<i64> {
        number("id", &self.id)
    }

    fn location(&self) -> Result<Option<Location>> {
        let (Some(lon), Some(lat)) = (&self.lon, &self.lat) else { return Ok(None) };
        let location = Location::new(number("longitude", lon)?, number("latitude", lat)?);
        let off_globe = || damaged(format!("lon {lon}, lat {lat} is not on the globe"));
        location.map(Some).ok_or_else(off_globe)
    }
}

fn number<T: FromStr>(what: &str, text: &str) -> Result<T> {
    text.trim().parse().map_err(|_| damaged(format!("the {what} {text:?} is not a number")))
}

fn check_root(name: &str) -> Result<()> {
    match name {
        "osm" => Ok(()),
        "osmChange" => Err(Error::new(
            "this is a change file, not a map",
            "apply it to a map with `osmium apply-changes MAP FILE -o map.osm.pbf`",
        )),
        _ => Err(Error::new(
            format!("this is not an OpenStreetMap file: it starts with <{name:.40}>, not <osm>"),
            "use an .osm.pbf or .osm file; a failed download often leaves a web page",
        )),
    }
}

/// Overpass ends a query that ran out of time or memory with a remark, in a well-formed file.
fn check_remark(text: &str) -> Result<()> {
    if !text.trim_start().starts_with("runtime error") {
        return Ok(());
    }
    Err(Error::new(
        format!("the map is incomplete, as Overpass reports {:?}", text.trim()),
        "download it again later, with a longer time-out or a smaller area",
    ))
}

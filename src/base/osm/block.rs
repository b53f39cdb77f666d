//! The elements of one PBF block.
//!
//! osmpbfreader decodes it. Its iterators over elements drop versions and locations on ways, and
//! panic on a damaged index, so the decoded messages are read directly.

use std::borrow::Cow;
use std::iter::zip;

use osmpbfreader::osmformat::relation::MemberType;
use osmpbfreader::osmformat::{self, DenseNodes, Info, PrimitiveBlock};
use protobuf::{CodedInputStream, Message, UnknownValueRef};

use super::Filter;
use super::element::{Batch, Kind, Node, Stamp, Way, damaged};
use super::place::Location;
use super::restriction::Member;
use super::tags::Tags;
use crate::error::Result;

/// The fields of a way that hold its nodes' locations, and are newer than osmpbfreader's messages.
const LATITUDES_FIELD: u32 = 9;
const LONGITUDES_FIELD: u32 = 10;

pub(super) fn decode(bytes: &[u8], filter: &Filter) -> Result<Batch> {
    let message = PrimitiveBlock::parse_from_bytes(bytes).map_err(damaged)?;
    let strings = message.stringtable.s.iter().map(|text| String::from_utf8_lossy(text)).collect();
    let block = Block { message: &message, strings, filter };
    let mut batch = Batch::default();
    for group in &message.primitivegroup {
        for node in &group.nodes {
            let stamp = stamp(Kind::Node, node.id(), &node.info);
            let tags = zip(node.keys.iter().copied(), node.vals.iter().copied());
            block.add_node(stamp, block.location(node.lon(), node.lat()), tags, &mut batch)?;
        }
        block.add_dense_nodes(&group.dense, &mut batch)?;
        group.ways.iter().try_for_each(|way| block.add_way(way, &mut batch))?;
        group.relations.iter().try_for_each(|relation| block.add_relation(relation, &mut batch))?;
    }
    Ok(batch)
}

struct Block<'a> {
    message: &'a PrimitiveBlock,
    /// Tags and roles index these.
    strings: Vec<Cow<'a, str>>,
    filter: &'a Filter,
}

impl Block<'_> {
    fn add_dense_nodes(&self, dense: &DenseNodes, batch: &mut Batch) -> Result<()> {
        let mut versions = dense.denseinfo.version.iter();
        // Keys and values alternate, and a key of 0 ends a node's tags.
        let mut rest = &dense.keys_vals[..];
        for (id, at) in self.located(&dense.id, &dense.lon, &dense.lat)? {
            let count = rest.iter().step_by(2).take_while(|&&key| key != 0).count();
            let tags = rest.chunks_exact(2).take(count).map(|tag| (tag[0] as u32, tag[1] as u32));
            rest = rest.get(2 * count + 1..).unwrap_or_default();
            let version = versions.next().map_or(0, |&version| version.max(0) as u32);
            self.add_node(Stamp { kind: Kind::Node, id, version }, at, tags, batch)?;
        }
        Ok(())
    }

    #[inline]
    fn add_node(
        &self,
        stamp: Stamp,
        at: Option<Location>,
        tags: impl Iterator<Item = (u32, u32)>,
        batch: &mut Batch,
    ) -> Result<()> {
        batch.stamps.push(stamp);
        if let Some(at) = at.filter(|&at| self.filter.covers(at)) {
            let marks = self.filter.marks(Tags(&self.texts(tags)?));
            batch.nodes.push(stamp.on(Node { at, marks }));
        }
        Ok(())
    }

    fn add_way(&self, way: &osmformat::Way, batch: &mut Batch) -> Result<()> {
        let stamp = stamp(Kind::Way, way.id(), &way.info);
        batch.stamps.push(stamp);
        let Some(verdict) = self.filter.judge(Tags(&self.tags(&way.keys, &way.vals)?)) else {
            return Ok(());
        };
        let (lons, lats) = (packed(way, LONGITUDES_FIELD)?, packed(way, LATITUDES_FIELD)?);
        let nodes = if lats.is_empty() {
            sums(&way.refs).map(|id| (id, None)).collect()
        } else {
            self.located(&way.refs, &lons, &lats)?.collect()
        };
        batch.ways.push(stamp.on(Way { nodes, verdict }));
        Ok(())
    }

    fn add_relation(&self, relation: &osmformat::Relation, batch: &mut Batch) -> Result<()> {
        let stamp = stamp(Kind::Relation, relation.id(), &relation.info);
        batch.stamps.push(stamp);
        let (ids, kinds, roles) = (&relation.memids, &relation.types, &relation.roles_sid);
        if kinds.len() != ids.len() || roles.len() != ids.len() {
            return Err(damaged("a list of members and their roles differ in length"));
        }
        let mut members = Vec::new();
        for (id, (kind, &role)) in zip(sums(ids), zip(kinds, roles)) {
            if let Ok(kind @ (MemberType::NODE | MemberType::WAY)) = kind.enum_value() {
                members.extend(Member::new(self.text(role as u32)?, kind == MemberType::WAY, id));
            }
        }
        let tags = self.tags(&relation.keys, &relation.vals)?;
        let restriction = self.filter.restriction(Tags(&tags), members);
        batch.restrictions.extend(restriction.map(|restriction| stamp.on(restriction)));
        Ok(())
    }

    fn located(
        &self,
        ids: &[i64],
        lons: &[i64],
        lats: &[i64],
    ) -> Result<impl Iterator<Item = (i64, Option<Location>)>> {
        if lons.len() != ids.len() || lats.len() != ids.len() {
            return Err(damaged("a list of nodes and its coordinates differ in length"));
        }
        Ok(sums(ids).zip(sums(lons).zip(sums(lats)).map(|(lon, lat)| self.location(lon, lat))))
    }

    /// Writers mark an unknown location by a value off the globe.
    fn location(&self, lon: i64, lat: i64) -> Option<Location> {
        let unit = f64::from(self.message.granularity());
        let degrees = |offset: i64, value: i64| (offset as f64 + unit * value as f64) / 1e9;
        Location::new(
            degrees(self.message.lon_offset(), lon),
            degrees(self.message.lat_offset(), lat),
        )
    }

    fn tags(&self, keys: &[u32], values: &[u32]) -> Result<Vec<(&str, &str)>> {
        if keys.len() != values.len() {
            return Err(damaged("a list of keys and their values differ in length"));
        }
        self.texts(zip(keys.iter().copied(), values.iter().copied()))
    }

    fn texts(&self, tags: impl Iterator<Item = (u32, u32)>) -> Result<Vec<(&str, &str)>> {
        tags.map(|(key, value)| Ok((self.text(key)?, self.text(value)?))).collect()
    }

    fn text(&self, index: u32) -> Result<&str> {
        let text = self.strings.get(index as usize).map(|text| &**text);
        text.ok_or_else(|| damaged("an element has a tag with no text"))
    }
}

fn stamp(kind: Kind, id: i64, info: &Info) -> Stamp {
    Stamp { kind, id, version: info.version().max(0) as u32 }
}

/// A list of numbers in a field that osmpbfreader does not know.
fn packed(way: &osmformat::Way, field: u32) -> Result<Vec<i64>> {
    let mut numbers = Vec::new();
    if let Some(UnknownValueRef::LengthDelimited(bytes)) = way.unknown_fields().get(field) {
        let mut input = CodedInputStream::from_bytes(bytes);
        while !input.eof().map_err(damaged)? {
            numbers.push(input.read_sint64().map_err(damaged)?);
        }
    }
    Ok(numbers)
}

/// The format stores ids and coordinates as the differences from one to the next.
fn sums(differences: &[i64]) -> impl Iterator<Item = i64> {
    differences.iter().scan(0_i64, |sum, &difference| {
        *sum = sum.wrapping_add(difference);
        Some(*sum)
    })
}

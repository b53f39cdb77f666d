//! Reads PBF: a series of compressed *blobs*, each a *block* of some thousand nodes or ways.

use std::borrow::Cow;
use std::io::{BufRead, Read};

use prost::Message;
use prost::bytes::Bytes;
use rayon::iter::{IntoParallelIterator, ParallelIterator};

use super::element::{Batch, Filter, Location, Sink, Way, damaged, history, unsupported};
use super::messages::{self, Blob, BlobHeader, Block, Group, HeaderBlock, Payload, WayKeys};
use crate::error::Result;

/// The format's own limits.
const MOST_HEADER_BYTES: u64 = 64 << 10;
const MOST_BLOB_BYTES: u64 = 32 << 20;

/// How many blobs are decoded side by side.
const BLOBS_AT_ONCE: usize = 16;

pub(super) fn scan(mut input: impl BufRead, filter: &Filter, sink: Sink) -> Result<()> {
    loop {
        let mut blobs = Vec::new();
        while blobs.len() < BLOBS_AT_ONCE && !input.fill_buf().map_err(damaged)?.is_empty() {
            let (kind, blob) = next_blob(&mut input)?;
            match kind.as_str() {
                "OSMHeader" => check_features(inflate(blob)?)?,
                "OSMData" => blobs.push(blob),
                _ => return Err(damaged(format!("a block has the unknown type {kind:?}"))),
            }
        }
        if blobs.is_empty() {
            return Ok(());
        }
        let batches: Vec<_> =
            blobs.into_par_iter().map(|blob| decode(inflate(blob)?, filter)).collect();
        batches.into_iter().try_for_each(|batch| sink(batch?))?;
    }
}

fn next_blob(input: &mut impl Read) -> Result<(String, Bytes)> {
    let mut length = [0; 4];
    input.read_exact(&mut length).map_err(damaged)?;
    let header = take(input, i32::from_be_bytes(length), MOST_HEADER_BYTES)?;
    let header = BlobHeader::decode(header).map_err(damaged)?;
    Ok((header.kind, take(input, header.size, MOST_BLOB_BYTES)?))
}

fn take(input: &mut impl Read, size: i32, most: u64) -> Result<Bytes> {
    if !u64::try_from(size).is_ok_and(|size| size <= most) {
        return Err(damaged(format!("a block claims {size} bytes, where PBF allows {most}")));
    }
    let mut bytes = vec![0; size as usize];
    input.read_exact(&mut bytes).map_err(|e| match e.kind() {
        std::io::ErrorKind::UnexpectedEof => damaged("it ends inside a block"),
        _ => damaged(e),
    })?;
    Ok(bytes.into())
}

fn inflate(blob: Bytes) -> Result<Bytes> {
    let foreign = |name| Err(unsupported(format!("its blocks are compressed with {name}")));
    match Blob::decode(blob).map_err(damaged)?.payload {
        Some(Payload::Raw(bytes)) => Ok(bytes),
        Some(Payload::Zlib(bytes)) => read_block(flate2::bufread::ZlibDecoder::new(&bytes[..])),
        Some(Payload::Zstd(bytes)) => {
            read_block(zstd::Decoder::with_buffer(&bytes[..]).map_err(damaged)?)
        }
        Some(Payload::Lz4(_)) => foreign("lz4"),
        Some(Payload::Lzma(_)) => foreign("lzma"),
        Some(Payload::Bzip2(_)) => foreign("bzip2"),
        None => Err(damaged("a block is empty")),
    }
}

fn read_block(decoder: impl Read) -> Result<Bytes> {
    let mut bytes = Vec::with_capacity(1 << 18);
    decoder.take(MOST_BLOB_BYTES + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() as u64 > MOST_BLOB_BYTES {
        return Err(damaged("a block unpacks to more than the 32 MiB that PBF allows"));
    }
    Ok(bytes.into())
}

fn check_features(header: Bytes) -> Result<()> {
    let header = HeaderBlock::decode(header).map_err(damaged)?;
    header.required_features.iter().try_for_each(|feature| match feature.as_str() {
        "OsmSchema-V0.6" | "DenseNodes" | "LocationsOnWays" => Ok(()),
        "HistoricalInformation" => Err(history("its header says so")),
        _ => Err(unsupported(format!("it requires the feature {feature:?}"))),
    })
}

fn decode(bytes: Bytes, filter: &Filter) -> Result<Batch> {
    let block = Block::decode(bytes).map_err(damaged)?;
    let mut batch = Batch::default();
    for group in &block.groups {
        block.add_nodes(group, filter, &mut batch)?;
        block.add_ways(group, filter, &mut batch)?;
    }
    Ok(batch)
}

impl Block {
    fn add_nodes(&self, group: &Group, filter: &Filter, batch: &mut Batch) -> Result<()> {
        let mut add = |(id, location): (i64, Option<Location>)| {
            batch.nodes.extend(location.filter(|&at| filter.covers(at)).map(|at| (id, at)));
        };
        for node in &group.nodes {
            add((node.id, self.location(node.lon, node.lat)));
        }
        if let Some(dense) = &group.dense {
            self.located(&dense.ids, &dense.lons, &dense.lats)?.for_each(add);
        }
        Ok(())
    }

    fn add_ways(&self, group: &Group, filter: &Filter, batch: &mut Batch) -> Result<()> {
        let mut brief = WayKeys::default();
        let is_highway = |&key: &u32| self.string(key).is_some_and(|text| text == b"highway");
        for bytes in &group.ways {
            brief.clear();
            brief.merge(&bytes[..]).map_err(damaged)?;
            if brief.keys.iter().any(is_highway) {
                let way = messages::Way::decode(&bytes[..]).map_err(damaged)?;
                batch.ways.extend(self.highway(&way, filter)?);
            }
        }
        Ok(())
    }

    fn highway(&self, way: &messages::Way, filter: &Filter) -> Result<Option<Way>> {
        let text = |&index: &u32| self.string(index).map(String::from_utf8_lossy);
        let texts: Vec<(Cow<str>, Cow<str>)> = std::iter::zip(&way.keys, &way.values)
            .map(|(key, value)| text(key).zip(text(value)))
            .collect::<Option<_>>()
            .filter(|_| way.keys.len() == way.values.len())
            .ok_or_else(|| damaged(format!("way {} has a tag with no text", way.id)))?;
        let tags: Vec<_> = texts.iter().map(|(key, value)| (&**key, &**value)).collect();
        let nodes = if way.lats.is_empty() {
            sums(&way.nodes).map(|id| (id, None)).collect()
        } else {
            self.located(&way.nodes, &way.lons, &way.lats)?.collect()
        };
        Ok(filter.judge(&tags).map(|verdict| Way { id: way.id, nodes, verdict }))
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
        let unit = f64::from(self.granularity());
        let degrees = |offset: i64, value: i64| (offset as f64 + unit * value as f64) / 1e9;
        Location::new(degrees(self.lon_offset, lon), degrees(self.lat_offset, lat))
    }

    fn string(&self, index: u32) -> Option<&[u8]> {
        self.strings.as_ref()?.all.get(index as usize).map(|bytes| &bytes[..])
    }
}

fn sums(differences: &[i64]) -> impl Iterator<Item = i64> {
    differences.iter().scan(0_i64, |sum, &difference| {
        *sum = sum.wrapping_add(difference);
        Some(*sum)
    })
}

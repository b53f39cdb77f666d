//! Reads PBF: a series of compressed *blobs*, each a *block* of some thousand elements.
//!
//! The messages are osmpbfreader's. Its own reader of blobs drops the header, has no limit on sizes
//! and panics on a file that is cut short, so they are framed and unpacked here.

use std::io::{BufRead, Read};

use osmpbfreader::fileformat::{Blob, BlobHeader};
use osmpbfreader::osmformat::HeaderBlock;
use protobuf::{Message, UnknownValueRef};
use rayon::iter::{IntoParallelIterator, ParallelIterator};

use super::element::{Sink, damaged, history, unsupported};
use super::{Filter, block};
use crate::error::Result;

/// The format's own limits.
const MOST_HEADER_BYTES: u64 = 64 << 10;
const MOST_BLOB_BYTES: u64 = 32 << 20;

/// The fields of a blob that are newer than osmpbfreader's messages.
const LZ4_FIELD: u32 = 6;
const ZSTD_FIELD: u32 = 7;

/// How many blobs are decoded side by side.
const BLOBS_AT_ONCE: usize = 16;

/// Gives how many blocks of unknown types it skipped, as the format asks of a reader.
pub(super) fn scan(mut input: impl BufRead, filter: &Filter, sink: Sink) -> Result<usize> {
    let (mut has_header, mut skipped) = (false, 0);
    loop {
        let mut blobs = Vec::new();
        while blobs.len() < BLOBS_AT_ONCE && !input.fill_buf().map_err(damaged)?.is_empty() {
            let (header, blob) = next_blob(&mut input)?;
            match header.type_() {
                "OSMHeader" => {
                    check_features(&inflate(&blob)?)?;
                    has_header = true;
                }
                "OSMData" if has_header => blobs.push(blob),
                "OSMData" => return Err(damaged("it does not begin with a header block")),
                // No checksum guards the type, and skipping a damaged one would lose roads.
                kind if strsim::levenshtein(kind, "OSMData") <= 2 => {
                    return Err(damaged(format!("a block has the type {kind:?}")));
                }
                _ => skipped += 1,
            }
        }
        if blobs.is_empty() {
            return if has_header { Ok(skipped) } else { Err(damaged("it has no header block")) };
        }
        let batches: Vec<_> =
            blobs.into_par_iter().map(|blob| block::decode(&inflate(&blob)?, filter)).collect();
        batches.into_iter().try_for_each(|batch| sink(batch?))?;
    }
}

fn next_blob(input: &mut impl Read) -> Result<(BlobHeader, Vec<u8>)> {
    let mut length = [0; 4];
    input.read_exact(&mut length).map_err(damaged)?;
    let header = take(input, i32::from_be_bytes(length), MOST_HEADER_BYTES)?;
    let header = BlobHeader::parse_from_bytes(&header).map_err(damaged)?;
    let blob = take(input, header.datasize(), MOST_BLOB_BYTES)?;
    Ok((header, blob))
}

fn take(input: &mut impl Read, size: i32, most: u64) -> Result<Vec<u8>> {
    let mut bytes = buffer(size, most)?;
    input.read_exact(&mut bytes).map_err(|e| match e.kind() {
        std::io::ErrorKind::UnexpectedEof => damaged("it ends inside a block"),
        _ => damaged(e),
    })?;
    Ok(bytes)
}

fn buffer(size: i32, most: u64) -> Result<Vec<u8>> {
    if !u64::try_from(size).is_ok_and(|size| size <= most) {
        return Err(damaged(format!("a block claims {size} bytes, where PBF allows {most}")));
    }
    Ok(vec![0; size as usize])
}

fn inflate(blob: &[u8]) -> Result<Vec<u8>> {
    let mut blob = Blob::parse_from_bytes(blob).map_err(damaged)?;
    if let Some(bytes) = blob.raw.take() {
        return Ok(bytes);
    }
    let foreign = |name| Err(unsupported(format!("its blocks are compressed with {name}")));
    if let Some(bytes) = &blob.zlib_data {
        read_block(flate2::bufread::ZlibDecoder::new(&bytes[..]))
    } else if let Some(UnknownValueRef::LengthDelimited(bytes)) =
        blob.unknown_fields().get(ZSTD_FIELD)
    {
        read_block(zstd::Decoder::with_buffer(bytes).map_err(damaged)?)
    } else if let Some(UnknownValueRef::LengthDelimited(bytes)) =
        blob.unknown_fields().get(LZ4_FIELD)
    {
        let mut block = buffer(blob.raw_size(), MOST_BLOB_BYTES)?;
        let size = lz4_flex::block::decompress_into(bytes, &mut block).map_err(damaged)?;
        if size == block.len() {
            Ok(block)
        } else {
            Err(damaged("a block is shorter than it claims"))
        }
    } else if blob.lzma_data.is_some() {
        foreign("lzma")
    } else if blob.OBSOLETE_bzip2_data.is_some() {
        foreign("bzip2")
    } else {
        Err(damaged("a block is empty"))
    }
}

fn read_block(decoder: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(1 << 18);
    decoder.take(MOST_BLOB_BYTES + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() as u64 > MOST_BLOB_BYTES {
        return Err(damaged("a block unpacks to more than the 32 MiB that PBF allows"));
    }
    Ok(bytes)
}

fn check_features(header: &[u8]) -> Result<()> {
    let header = HeaderBlock::parse_from_bytes(header).map_err(damaged)?;
    header.required_features.iter().try_for_each(|feature| match feature.as_str() {
        "OsmSchema-V0.6" | "DenseNodes" | "LocationsOnWays" => Ok(()),
        "HistoricalInformation" => Err(history("its header says so")),
        _ => Err(unsupported(format!("it requires the feature {feature:?}"))),
    })
}

//! From a file's bytes to text: compression, encodings and line ends.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{files, formats};
use crate::error::{Error, Result};

/// The most that a file may hold, once decompressed.
pub(super) const MOST_BYTES: u64 = 3 << 30;

/// The text of a file, with `\n` for line ends. It may be compressed, and be in UTF-8, UTF-16 or
/// Windows-1252.
pub fn read_text(path: &Path) -> Result<String> {
    decode(read_bytes(path)?).map(|(text, _)| text).map_err(|e| e.within(path.display()))
}

/// The content of a file, decompressed if it is gzip, bzip2 or zstd.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |e| Error::io("read", path, &e);
    let file = files::open(path)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > MOST_BYTES {
        return Err(too_large().within(path.display()));
    }
    let stored = read_limited(file, size).map_err(unreadable)?;
    let unpacked = match stored.as_slice() {
        packed @ [0x1f, 0x8b, ..] => read_limited(flate2::read::MultiGzDecoder::new(packed), size),
        packed @ [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..] => {
            read_limited(bzip2::read::MultiBzDecoder::new(packed), size)
        }
        packed @ [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            zstd::Decoder::new(packed).and_then(|decoder| read_limited(decoder, size))
        }
        _ => Ok(stored),
    };
    match unpacked {
        Ok(bytes) if bytes.len() as u64 > MOST_BYTES => Err(too_large().within(path.display())),
        Ok(bytes) => Ok(bytes),
        Err(error) => Err(Error::new(
            format!("{} is compressed, and is cut short or damaged: {error}", path.display()),
            "copy or download it again",
        )),
    }
}

pub(super) fn read_limited(source: impl Read, expected_size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected_size as usize);
    source.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(super) fn too_large() -> Error {
    Error::new(
        format!("the file holds more than {} GiB", MOST_BYTES >> 30),
        "keep only the rows and columns that you need, for instance with DuckDB",
    )
}

/// The text, and the name of the encoding that it was taken to be in.
pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, &'static str)> {
    let not_text = |what: &str| {
        Error::new(format!("the file is {what}"), "unpack it, or save it as UTF-8 text (or CSV)")
    };
    formats::refuse_binary(&bytes)?;
    let marked = Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0)));
    let (mut text, encoding) = match marked {
        Some((encoding, mark)) => {
            let text = encoding
                .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
                .ok_or_else(|| {
                    not_text(&format!("{}, but cut short or damaged", encoding.name()))
                })?;
            (text.into_owned(), encoding)
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, UTF_8),
            Err(other) => (
                WINDOWS_1252.decode_without_bom_handling(other.as_bytes()).0.into_owned(),
                WINDOWS_1252,
            ),
        },
    };
    if text.contains('\0') {
        return Err(not_text("binary, damaged or in UTF-32"));
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // Files that were joined or saved twice carry further marks, and DOS ends a file with Ctrl-Z.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok((text, encoding.name()))
}

/// In UTF-16, every other byte of digits and Latin letters is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(4096)].chunks_exact(2);
    let mostly_zero =
        |side: usize| 2 * pairs.clone().filter(|p| p[side] == 0).count() > pairs.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

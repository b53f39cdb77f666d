//! Tells a file's compression, format and encoding from its content, and hands it to its reader.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use quick_xml::events::Event;

use super::element::{Sink, damaged, unsupported};
use super::{Filter, pbf, xml};
use crate::error::{Error, Result};

type Stream<'a> = Box<dyn Read + 'a>;

/// Gives what the file turned out to be, in words.
pub(super) fn scan(input: impl Read, filter: &Filter, sink: Sink) -> Result<String> {
    let (start, input) = peek(Box::new(input))?;
    let (packing, input) = decompressed(&start, input)?;
    let (start, input) = peek(input)?;
    // The length of a block's header, then the key of any of the header's three fields.
    if matches!(start[..], [0, 0, _, _, 0x0a | 0x12 | 0x18, ..]) {
        return Ok(match pbf::scan(input, filter, sink)? {
            0 => format!("PBF{packing}"),
            skipped => format!("PBF{packing}; blocks of unknown types were skipped ({skipped})"),
        });
    }
    let encoding = xml_encoding(&start).ok_or_else(|| not_a_map(&start))?;
    if encoding == UTF_8 {
        xml::scan(input, filter, sink)?;
    } else {
        xml::scan(BufReader::new(Utf8 { input, decoder: encoding.new_decoder() }), filter, sink)?;
    }
    Ok(format!("XML in {}{packing}", encoding.name()))
}

/// The first bytes, and a stream that still begins with them.
fn peek(mut input: Stream) -> Result<(Vec<u8>, impl BufRead)> {
    let mut start = Vec::new();
    input.by_ref().take(256).read_to_end(&mut start).map_err(damaged)?;
    Ok((start.clone(), BufReader::with_capacity(1 << 16, Cursor::new(start).chain(input))))
}

fn decompressed<'a>(start: &[u8], input: impl BufRead + 'a) -> Result<(&'static str, Stream<'a>)> {
    Ok(match start {
        [0x1f, 0x8b, ..] => (", gzip", Box::new(flate2::bufread::MultiGzDecoder::new(input))),
        [b'B', b'Z', b'h', ..] => (", bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(input))),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            (", zstd", Box::new(zstd::Decoder::with_buffer(input).map_err(damaged)?))
        }
        _ => ("", Box::new(input)),
    })
}

/// `None` if it is not XML.
fn xml_encoding(start: &[u8]) -> Option<&'static Encoding> {
    let (marked, mark) = Encoding::for_bom(start).unzip();
    let unmarked = match start {
        [b'<', 0, ..] => Some(UTF_16LE),
        [0, b'<', ..] => Some(UTF_16BE),
        _ => None,
    };
    let known = marked.or(unmarked);
    let (text, _) = known.unwrap_or(UTF_8).decode_without_bom_handling(&start[mark.unwrap_or(0)..]);
    let text = text.trim_start();
    // A declaration that reads as ASCII cannot be in UTF-16, whatever it says.
    let declared = || declared_encoding(text).map_or(UTF_8, Encoding::output_encoding);
    text.starts_with('<').then(|| known.unwrap_or_else(declared))
}

fn declared_encoding(text: &str) -> Option<&'static Encoding> {
    let Ok(Event::Decl(declaration)) = quick_xml::Reader::from_str(text).read_event() else {
        return None;
    };
    Encoding::for_label(declaration.encoding()?.ok()?.as_bytes())
}

fn not_a_map(start: &[u8]) -> Error {
    let packed = |format: &str, command: &str| {
        Error::new(format!("this is {format}"), format!("unpack it first with `{command} FILE`"))
    };
    let other = |cause: &str| Error::new(cause, "use an OpenStreetMap file: .osm.pbf or .osm");
    match start {
        [] => other("the file is empty"),
        [b'P', b'K', 3, 4, ..] => packed("a zip archive", "unzip"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => packed("compressed with xz", "unxz"),
        [0xff, 0xe0, ..] => unsupported("this is an o5m file"),
        [b'n' | b'w', b'0'..=b'9' | b'-', ..] => unsupported("this is an OPL file"),
        [b'{', ..] => other("this is JSON, not OpenStreetMap PBF or XML"),
        _ if start.starts_with(b"version https://git-lfs") => {
            Error::new("this is a Git LFS pointer, not a map", "fetch the map with `git lfs pull`")
        }
        _ => other("this is neither OpenStreetMap PBF nor XML"),
    }
}

/// Text in another encoding, as UTF-8.
struct Utf8<R> {
    input: R,
    decoder: Decoder,
}

impl<R: BufRead> Read for Utf8<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let bytes = self.input.fill_buf()?;
            let (result, read, written) =
                self.decoder.decode_to_utf8_without_replacement(bytes, out, false);
            self.input.consume(read);
            if let DecoderResult::Malformed(..) = result {
                let name = self.decoder.encoding().name();
                return Err(io::Error::other(format!("its text is not valid {name}")));
            }
            if written > 0 || read == 0 {
                return Ok(written);
            }
        }
    }
}

//! Goes through the elements of an XML document, for the formats that are read whole.

use std::fmt::Display;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result};

pub enum Piece<'a> {
    Open(Element<'a>),
    /// An element's name, and the text in it after its last child.
    Close(&'a str, &'a str),
}

pub struct Element<'a> {
    start: BytesStart<'a>,
    pub line: u32,
}

/// The name of the outermost element. `None` if the text is not XML.
pub fn root(text: &str) -> Option<String> {
    text.trim_start().starts_with('<').then_some(())?;
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(start) | Event::Empty(start) => return Some(start.name().0.to_owned()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// Up to the end of the outermost element. An error gets the line that it came up on.
pub fn walk(text: &str, mut visit: impl FnMut(Piece) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut line, mut counted, mut depth, mut content) = (1, 0, 0, String::new());
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&b| b == b'\n').count() as u32;
        counted = position;
        let at_line = move |error: Error| error.within(format!("line {line}"));
        match reader.read_event().map_err(|e| at_line(damaged(e)))? {
            Event::Start(start) => {
                depth += 1;
                content.clear();
                visit(Piece::Open(Element { start, line })).map_err(at_line)?;
            }
            Event::End(end) => {
                visit(Piece::Close(end.name().0, content.trim())).map_err(at_line)?;
                content.clear();
                depth -= 1;
                if depth == 0 {
                    return Ok(());
                }
            }
            Event::Text(part) => content.push_str(&part.xml10_content()),
            Event::CData(part) => content.push_str(&part.xml10_content()),
            Event::GeneralRef(entity) => {
                match entity.resolve_char_ref().map_err(|e| at_line(damaged(e)))? {
                    Some(letter) => content.push(letter),
                    None => content
                        .push_str(resolve_predefined_entity(&entity.xml10_content()).unwrap_or("")),
                }
            }
            Event::Eof => return Err(damaged("it ends before its last closing tag")),
            _ => {}
        }
    }
}

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.start.name().0
    }

    pub fn attribute(&self, name: &str) -> Result<Option<String>> {
        let found = self.start.try_get_attribute(name).map_err(damaged)?;
        let text = found.map(|found| {
            found.normalized_value(XmlVersion::Implicit1_0).map(|text| text.trim().to_owned())
        });
        text.transpose().map_err(damaged)
    }

    pub fn required(&self, name: &str) -> Result<String> {
        self.attribute(name)?.ok_or_else(|| damaged(format!("a {} has no `{name}`", self.name())))
    }

    pub fn number(&self, name: &str) -> Result<f64> {
        let text = self.required(name)?;
        text.parse().map_err(|_| damaged(format!("{name}={text:?} is not a number")))
    }
}

pub fn damaged(why: impl Display) -> Error {
    Error::new(
        format!("the XML is cut short or damaged: {why}"),
        "correct it, or write it again with the program that it came from",
    )
}

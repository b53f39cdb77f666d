//! Puts the files of `page/` and the data into one HTML file.
//!
//! The scripts stay ordinary modules: an import map gives each its source as a `data:` address. The
//! user's text is all inside the compressed data, so none of it is ever parsed as markup.

use std::io::BufWriter;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::{Map, Value, json};

use super::payload::Payload;

macro_rules! modules {
    ($($name:literal),+) => {
        [$((concat!("#", $name), include_str!(concat!("page/", $name, ".js")))),+]
    };
}

pub(super) fn assemble(payload: &Payload) -> String {
    let modules = modules!(
        "camera",
        "charts",
        "controls",
        "data",
        "dom",
        "glyphs",
        "inspector",
        "main",
        "map",
        "panel",
        "player",
        "radio",
        "roads",
        "run"
    );
    let imports = modules.map(|(name, source)| {
        let address = format!("data:text/javascript;base64,{}", BASE64_STANDARD.encode(source));
        (name.to_owned(), Value::from(address))
    });
    let import_map = json!({ "imports": Map::from_iter(imports) });
    let parts = format!(
        "<style>\n{}</style>\n<script type=\"importmap\">{import_map}</script>\n\
         <script type=\"text/plain\" id=\"data\">{}</script>",
        include_str!("page/style.css"),
        BASE64_STANDARD.encode(compress(payload).expect("plain data is written to memory")),
    );
    include_str!("page/index.html").replacen("<!-- style, modules and data -->", &parts, 1)
}

fn compress(payload: &Payload) -> std::io::Result<Vec<u8>> {
    let mut json = BufWriter::new(ZlibEncoder::new(Vec::new(), Compression::new(3)));
    serde_json::to_writer(&mut json, payload)?;
    json.into_inner()?.finish()
}

//! The embedded font, which measures the figures' text and draws it in the PNGs.

use std::sync::{Arc, Once};

use plotters::style::{FontDesc, FontFamily, FontStyle, register_font};
use resvg::usvg::Options;
use resvg::usvg::fontdb::Source;

/// What an SVG viewer looks for. Verdana has nearly the same widths.
const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
const FACES: [(FontStyle, &[u8]); 2] =
    [(FontStyle::Normal, odtsim_data::FONT), (FontStyle::Bold, odtsim_data::BOLD_FONT)];
/// plotters gives a font's size as the height of its line, and divides by this for the SVG.
const LINE_PER_EM: f64 = 1.24;
/// It measures by the font's own ascent and descent.
const MEASURED_LINE_PER_EM: f64 = 1.164;

pub(super) fn describe(em: f64, bold: bool) -> FontDesc<'static> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        for (style, bytes) in FACES {
            assert!(register_font(FAMILY, style, bytes).is_ok(), "the embedded font is valid");
        }
    });
    FontDesc::new(FontFamily::Name(FAMILY), em * LINE_PER_EM, FACES[usize::from(bold)].0)
}

pub(super) fn width(text: &str, em: f64, bold: bool) -> f64 {
    let size = describe(em, bold).box_size(text).expect("the font is registered");
    f64::from(size.0) * MEASURED_LINE_PER_EM / LINE_PER_EM
}

/// With the embedded faces, and no others.
pub(super) fn svg_options() -> Options<'static> {
    let mut options = Options::default();
    for (_, bytes) in FACES {
        options.fontdb_mut().load_font_source(Source::Binary(Arc::new(bytes)));
    }
    options
}

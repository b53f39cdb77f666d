//! Where each of the paper's claims holds, in a sample of our assumptions.

use super::Studio;
use super::sensitivity::{claims_note, look};
use crate::analysis::{CLAIMS, Level, Verdict, counted, levels};
use crate::figures::canvas::{Align, Canvas, Rect};
use crate::figures::figure::{Figure, Key};
use crate::figures::style::{HEADING, LABEL, Shape, Style};

const MOST_ROWS: usize = 80;
const ROW: f64 = 15.0;
const BETWEEN_KEYS: f64 = 8.0;
const COLUMN: f64 = 58.0;
const HEAD: f64 = 24.0;
const VALUE_WIDTH: f64 = 70.0;
/// From left to right in a bar.
const SHOWN: [Verdict; 3] = [Verdict::Holds, Verdict::Inconclusive, Verdict::DoesNotHold];

pub(super) fn shares(studio: &Studio, rival: &str) -> Option<Figure> {
    let mut levels = levels(studio.sweep, rival);
    let left_out = levels.split_off(levels.len().min(MOST_ROWS)).len();
    let groups: Vec<_> = levels.chunk_by(|a, b| a.key == b.key).collect();
    let readings: usize = groups.first()?.iter().map(|level| level.verdicts[0].len()).sum();
    let mut note = format!(
        "A bar splits the readings with that value by their verdict. There are {}, each on {}.",
        counted(readings, "reading"),
        studio.sweep.seeds()
    );
    if left_out > 0 {
        note += &format!(" {left_out} more values are left out.");
    }
    let title = format!("Where each claim holds against {rival}");
    let mut frame = studio
        .wide_frame(&format!("claims-against-{rival}"), title)
        .noting(claims_note())
        .noting(note);
    frame.legend.extend(SHOWN.map(|verdict| {
        Key::marker(verdict.label(), Style::dot(look(verdict).0, Shape::Square, false, 7.0))
    }));
    let height = HEAD + ROW * levels.len() as f64 + BETWEEN_KEYS * groups.len() as f64;
    Some(frame.around(height, |canvas, body| {
        let left = body.right - COLUMN * CLAIMS.len() as f64;
        for claim in 0..CLAIMS.len() {
            let at = (left + COLUMN * (claim as f64 + 0.5), body.top + 10.0);
            canvas.text(&(claim + 1).to_string(), at, HEADING, Align::Centre);
        }
        canvas.text("Claim", (left - 6.0, body.top + 10.0), HEADING, Align::Right);
        let mut top = body.top + HEAD;
        for group in &groups {
            let key = LABEL.shorten(&group[0].key, left - body.left - VALUE_WIDTH - 10.0);
            canvas.text(&key, (body.left, top + ROW / 2.0), LABEL, Align::Left);
            for level in *group {
                draw_row(canvas, (left, top), level);
                top += ROW;
            }
            top += BETWEEN_KEYS;
        }
    }))
}

fn draw_row(canvas: &Canvas, (left, top): (f64, f64), level: &Level) {
    let value = LABEL.shorten(&level.value, VALUE_WIDTH);
    canvas.text(&value, (left - 6.0, top + ROW / 2.0), LABEL, Align::Right);
    for (claim, verdicts) in (0..).zip(&level.verdicts) {
        let mut x = left + COLUMN * f64::from(claim) + 3.0;
        for verdict in SHOWN {
            let width = (COLUMN - 6.0) * verdict.count_in(verdicts) as f64 / verdicts.len() as f64;
            if width > 0.0 {
                let part = Rect::at((x, top + 1.5), width, ROW - 3.0);
                canvas.fill(&part.corners(), look(verdict).0.into());
            }
            x += width;
        }
    }
}

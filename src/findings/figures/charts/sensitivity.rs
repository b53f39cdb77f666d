//! The grid of verdicts by claim and scenario.

use plotters::style::{RGBColor, WHITE};

use super::Studio;
use crate::analysis::{CLAIMS, RIVALS, Verdict, verdict_grid};
use crate::figures::canvas::{Align, Canvas, Rect, Type};
use crate::figures::figure::{Figure, Key};
use crate::figures::style::{BLUE, FAINT, HEADING, INK, LABEL, Shape, Style};

const MOST_ROWS: usize = 60;
const ROW: f64 = 22.0;
const COLUMN: f64 = 30.0;
const HEAD: f64 = 42.0;

/// Its fill, its sign, and the colour of the sign.
pub(super) fn look(verdict: Verdict) -> (RGBColor, &'static str, RGBColor) {
    match verdict {
        Verdict::Holds => (BLUE, "✓", WHITE),
        Verdict::Inconclusive => (FAINT, "?", INK),
        Verdict::DoesNotHold => (RGBColor(0xf4, 0xb0, 0x7a), "✗", INK),
        Verdict::NotTested => (WHITE, "–", INK),
    }
}

pub(super) fn claims_note() -> String {
    let topics = (1..).zip(&CLAIMS).map(|(n, claim)| format!("{n}: {}.", claim.topic));
    topics.collect::<Vec<_>>().join(" ")
}

pub(super) fn grid(studio: &Studio) -> Option<Figure> {
    let ran = studio.sweep.strategies();
    let rivals = RIVALS.into_iter().filter(|rival| ran.contains(rival));
    let grids: Vec<_> = rivals.map(|rival| (rival, verdict_grid(studio.sweep, rival))).collect();
    let scenarios = &grids.first()?.1;
    let rows = scenarios.len().min(MOST_ROWS);
    let mut frame = studio.wide_frame("sensitivity", "The paper's claims under other assumptions");
    if rows < scenarios.len() {
        frame = frame.noting(format!("The first {rows} of {} scenarios.", scenarios.len()));
    }
    let key = |&verdict: &Verdict| {
        let (fill, sign, _) = look(verdict);
        Key::marker(
            format!("{sign} {}", verdict.label()),
            Style::dot(fill, Shape::Square, false, 7.0),
        )
    };
    frame.legend.extend(Verdict::ALL.iter().rev().map(key));
    let frame = frame.noting(format!("{} Over {}.", claims_note(), studio.sweep.seeds()));
    Some(frame.around(HEAD + ROW * rows as f64 + 6.0, |canvas, body| {
        let block = COLUMN * CLAIMS.len() as f64 + 14.0;
        let left = body.right - block * RIVALS.len() as f64 + 14.0;
        for (row, (name, _)) in (0..).zip(&scenarios[..rows]) {
            let at = (left - 10.0, body.top + HEAD + ROW * (f64::from(row) + 0.5));
            canvas.text(&LABEL.shorten(name, at.0 - body.left), at, LABEL, Align::Right);
        }
        for (index, (rival, grid)) in (0..).zip(&grids) {
            draw_block(canvas, (left + block * f64::from(index), body.top), rival, &grid[..rows]);
        }
    }))
}

fn draw_block(
    canvas: &Canvas,
    (left, top): (f64, f64),
    rival: &str,
    grid: &[(String, Vec<Verdict>)],
) {
    let middle = left + COLUMN * CLAIMS.len() as f64 / 2.0;
    canvas.text(&format!("Claims against {rival}"), (middle, top + 12.0), HEADING, Align::Centre);
    for claim in 0..CLAIMS.len() {
        let x = left + COLUMN * claim as f64;
        canvas.text(&(claim + 1).to_string(), (x + COLUMN / 2.0, top + 31.0), LABEL, Align::Centre);
        for (row, (_, verdicts)) in (0..).zip(grid) {
            let corner = (x + 1.0, top + HEAD + ROW * f64::from(row) + 1.0);
            let (cell, (fill, sign, colour)) =
                (Rect::at(corner, COLUMN - 2.0, ROW - 2.0), look(verdicts[claim]));
            canvas.fill(&cell.corners(), fill.into());
            canvas.text(sign, cell.centre(), Type { colour, ..LABEL }, Align::Centre);
        }
    }
}

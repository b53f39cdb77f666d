//! Which ways a row of the edge table may be driven.

use super::truth;
use crate::error::Result;
use crate::input::{Column, Row, Table};
use crate::network::names::plain_id;

/// osm2po closes a direction with this cost.
const CLOSED_COST: f64 = 1e6;

/// The columns that say so, by the convention that they follow.
#[derive(Clone, Copy)]
pub(super) enum Directions {
    /// Each row is one way.
    Listed,
    /// pgRouting's: a direction with a negative cost is closed.
    Costs(Option<Column>, Column),
    /// OpenStreetMap's: a street is two-way unless it says otherwise, or is a roundabout or a motorway.
    Oneway { column: Column, kinds: [Option<Column>; 2] },
    /// Geofabrik's: `F` is forward, `T` toward the first node, and `B` both.
    Letters(Column),
    /// GMNS's: 1, -1, or 0 for both.
    Flag(Column),
    /// The row is two-way if the cell is this.
    Truth(Column, bool),
}

impl Directions {
    pub(super) fn find(table: &Table) -> Result<Self> {
        for (cost, reverse) in
            [("cost_s", "reverse_cost_s"), ("cost", "reverse_cost"), ("cost", "rcost")]
        {
            if let Some(reverse) = table.column(&[reverse])? {
                return Ok(Self::Costs(table.column(&[cost])?, reverse));
            }
        }
        Ok(if let Some(column) = table.column(&["directed"])? {
            Self::Truth(column, false)
        } else if let Some(column) = table.column(&["oneway"])? {
            match table.rows().any(|row| row.text(column) == "B") {
                true => Self::Letters(column),
                false => Self::Oneway {
                    column,
                    kinds: [table.column(&["junction"])?, table.column(&["highway"])?],
                },
            }
        } else if let Some(column) = table.column(&["two_way", "bidirectional"])? {
            Self::Truth(column, true)
        } else {
            table.column(&["dir_flag"])?.map_or(Self::Listed, Self::Flag)
        })
    }

    /// Whether it is open from its first node to its second, and back.
    pub(super) fn of(self, row: Row) -> Result<[bool; 2]> {
        const FORWARD: [bool; 2] = [true, false];
        const BACKWARD: [bool; 2] = [false, true];
        const BOTH: [bool; 2] = [true; 2];
        let word = |column| plain_id(row.text(column)).to_lowercase();
        Ok(match self {
            Self::Listed => FORWARD,
            Self::Costs(forward, back) => {
                let is_open = |column| {
                    Ok(!row.is_blank(column) && (0.0..CLOSED_COST).contains(&row.number(column)?))
                };
                [forward.map_or(Ok(true), is_open)?, is_open(back)?]
            }
            Self::Oneway { column, kinds } => match &*word(column) {
                "-1" | "reverse" | "reversed" | "tf" => BACKWARD,
                "ft" => FORWARD,
                // osm2pgrouting writes 2 for "no".
                "unknown" | "alternating" | "2" => BOTH,
                "reversible" => [false; 2],
                _ => {
                    let implies =
                        |kind| ["roundabout", "circular", "motorway"].contains(&&*word(kind));
                    [
                        true,
                        !truth(row, column)?
                            .unwrap_or_else(|| kinds.into_iter().flatten().any(implies)),
                    ]
                }
            },
            Self::Letters(column) => match &*word(column) {
                "f" => FORWARD,
                "t" => BACKWARD,
                "b" | "" => BOTH,
                _ => return Err(row.unfit(column, "F, T or B")),
            },
            Self::Flag(column) => match &*word(column) {
                "1" | "" => FORWARD,
                "-1" => BACKWARD,
                "0" => BOTH,
                _ => return Err(row.unfit(column, "1, -1 or 0")),
            },
            Self::Truth(column, two_way) => [true, truth(row, column)? == Some(two_way)],
        })
    }

    /// The column with the way back's own value, for that of the way forward.
    pub(super) fn reverse_of(self, column: Column) -> Option<Column> {
        match self {
            Self::Costs(Some(cost), reverse) if cost == column => Some(reverse),
            _ => None,
        }
    }
}

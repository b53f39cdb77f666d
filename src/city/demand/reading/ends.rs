//! From a row's coordinates, node ids or zone ids to the two places that it joins.

use super::end_columns::{EndColumns, sample};
use super::snapping::Snapper;
use super::zones::{Zones, suggests_zones};
use crate::demand::areas::{Areas, Place};
use crate::demand::report::{Cause, Verdict};
use crate::demand::settings::DemandSettings;
use crate::error::{Error, Result};
use crate::input::{Column, Reading, Row, Table, letters};
use crate::network::{Built, plain_id};
use crate::spatial::{Crs, point_from_text};

#[derive(Debug)]
enum Meaning {
    Coordinates(Crs),
    Node,
    /// The node at its end, as in MATSim.
    Link,
    Zone,
}

/// Finds the places of a table's rows.
pub(super) struct Ends<'a> {
    ends: [(EndColumns, Meaning); 2],
    snapper: &'a Snapper<'a>,
    pub zones: Option<Zones>,
    pub areas: Areas,
}

impl EndColumns {
    fn meaning(self, table: &Table, settings: &DemandSettings, built: &Built) -> Result<Meaning> {
        let column = self.first();
        if !matches!(self, Self::Single(_))
            || sample(table).any(|row| point_from_text(row.text(column)).is_some())
        {
            return self
                .system(table, settings.crs.as_deref(), built.names.legend.crs.as_ref())
                .map(Meaning::Coordinates);
        }
        let is_pair = |row: &Row| {
            let text = row.text(column).trim_matches(['(', ')', '[', ']']);
            let numbers = text
                .split([',', ';', ' '])
                .filter(|part| part.contains('.') && part.parse::<f64>().is_ok());
            numbers.count() == 2 && built.names.locate(row.text(column)).is_none()
        };
        if let Some(row) = table.rows().next().filter(is_pair) {
            return Err(row.error(
                format!("{} does not say which number is the longitude", row.quote(column)),
                "give each coordinate its own column, or write points as POINT (longitude latitude)",
            ));
        }
        let (heading, legend) = (table.heading(column), &built.names.legend);
        let is_zone = |row: Row| {
            row.is_blank(column) || legend.zones.contains_key(plain_id(row.text(column)))
        };
        let has_zones =
            !legend.zones.is_empty() && (!settings.node_ids || sample(table).all(is_zone));
        if letters(heading).trim_end_matches("id").ends_with("link") && !settings.node_ids {
            return if legend.link_ends.is_empty() {
                Err(Error::new(
                    format!(
                        "column `{heading}` of {} names links, which only a MATSim network has",
                        table.name()
                    ),
                    "set `network.matsim` to the network that they belong to, or give nodes or coordinates",
                ))
            } else {
                Ok(Meaning::Link)
            };
        } else if settings.zones.is_some() || has_zones && suggests_zones(heading) {
            return Ok(Meaning::Zone);
        } else if settings.node_ids || !suggests_zones(heading) {
            return Ok(Meaning::Node);
        }
        Err(Error::new(
            format!(
                "column `{}` of {} names zones, and nothing says where they are",
                table.heading(column),
                table.name()
            ),
            "set `demand.zones` to their polygons, or give the node table a `zone_id`. Only if \
             these ids are those of this very network's nodes, set `demand.node_ids` to true",
        ))
    }
}

impl<'a> Ends<'a> {
    pub(crate) fn new(
        table: &Table,
        columns: [EndColumns; 2],
        settings: &DemandSettings,
        snapper: &'a Snapper<'a>,
    ) -> Result<Self> {
        let end = |end: EndColumns| Ok((end, end.meaning(table, settings, snapper.built)?));
        let ends: [(EndColumns, Meaning); 2] = [end(columns[0])?, end(columns[1])?];
        let zoned: Vec<_> = ends
            .iter()
            .filter(|end| matches!(end.1, Meaning::Zone))
            .map(|end| end.0.first())
            .collect();
        let mut areas = Areas::default();
        let zones = match &settings.zones {
            _ if zoned.is_empty() => None,
            Some(path) => Some(Zones::read(
                path,
                settings.zone_id.as_deref(),
                (table, &zoned),
                snapper,
                &mut areas,
            )?),
            None => Some(Zones::of_nodes(snapper, &mut areas)),
        };
        Ok(Self { ends, snapper, zones, areas })
    }

    pub(crate) fn of(&self, row: Row) -> Result<Verdict<[Place; 2]>> {
        if row.overflows() {
            return Ok(Err(Cause::ExtraCells));
        }
        Ok(
            match (
                self.place(row, 0, Cause::OriginTooFar)?,
                self.place(row, 1, Cause::DestinationTooFar)?,
            ) {
                (Ok(Place::Source(one)), Ok(Place::Source(other))) if one == other => {
                    Err(Cause::SameSource)
                }
                (Ok(origin), Ok(destination)) => Ok([origin, destination]),
                (Err(one), Err(other)) => Err(one.min(other)),
                (Err(cause), _) | (_, Err(cause)) => Err(cause),
            },
        )
    }

    pub(super) fn place(&self, row: Row, end: usize, too_far: Cause) -> Result<Verdict<Place>> {
        let (columns, meaning) = &self.ends[end];
        let named = |id: &str| match (meaning, &self.zones) {
            (Meaning::Zone, Some(zones)) => zones.place(id, too_far),
            (Meaning::Link, _) => {
                let node = self.snapper.built.names.legend.link_ends.get(plain_id(id));
                self.snapper.named(node.ok_or(Cause::UnknownNode)?, too_far).map(Place::Source)
            }
            _ => self.snapper.named(id, too_far).map(Place::Source),
        };
        // A spreadsheet may have spelt a small id as 1.2E+01. In a large one, it has dropped digits.
        let respelt = || {
            row.try_number(columns.first()).ok()?.filter(|id| id.abs() < 1e3 && id.fract() == 0.0)
        };
        Ok(match meaning {
            Meaning::Coordinates(crs) => {
                let point = columns.coordinates(row)?.ok_or(Cause::BadCoordinates);
                point.and_then(|point| self.snapper.at(crs, point, too_far)).map(Place::Source)
            }
            _ => named(row.text(columns.first()))
                .or_else(|cause| named(&respelt().ok_or(cause)?.to_string())),
        })
    }

    /// The columns whose ids are taken for nodes.
    pub(super) fn node_columns(&self) -> Vec<Column> {
        self.ends
            .iter()
            .filter(|end| matches!(end.1, Meaning::Node))
            .map(|end| end.0.first())
            .collect()
    }

    pub(super) fn describe(&self, reading: &mut Reading) {
        let [origins, destinations] =
            self.ends.each_ref().map(|(columns, meaning)| match (columns, meaning) {
                (
                    EndColumns::RouteStart(_) | EndColumns::RouteEnd(_),
                    Meaning::Coordinates(crs),
                ) => format!("the ends of each route; {crs}"),
                (_, Meaning::Coordinates(crs)) => format!("coordinates; {crs}"),
                (_, Meaning::Node) => "ids of the network's nodes".to_owned(),
                (_, Meaning::Link) => {
                    "ids of the network's links, each for the node at its end".to_owned()
                }
                (_, Meaning::Zone) => "zones, in which each seed draws the sources".to_owned(),
            });
        if origins == destinations {
            reading.add("places", origins);
        } else {
            reading.add("origins", origins);
            reading.add("destinations", destinations);
        }
    }

    /// How the file of zones was read, if it was.
    pub(super) fn zones_reading(&self) -> Option<Reading> {
        self.zones.as_ref().map(|zones| zones.reading.clone())
    }
}

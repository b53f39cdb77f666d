//! MATSim's plans and its DVRP vehicles, as tables of trips and of vehicles.

use super::arrays::spell_duration;
use super::xml::{self, Element, Piece, damaged};
use super::{DateOrder, Moment, Table};
use crate::error::{Error, Result};
use crate::units::Time;

/// MATSim's name for a plane that is tied to no place.
const NO_PLACE: &str = "Atlantis";

/// `None` if the text is neither.
pub(super) fn read(name: &str, text: &str) -> Option<Result<Table>> {
    match &*xml::root(text)? {
        "population" | "plans" => Some(legs(name, text)),
        "vehicles" => Some(vehicles(name, text)),
        _ => None,
    }
}

/// Watches the pieces of a MATSim file for the coordinate system that it names.
#[derive(Default)]
pub struct NamedCrs {
    is_next: bool,
    pub name: Option<String>,
}

impl NamedCrs {
    pub fn see(&mut self, piece: &Piece) -> Result<()> {
        match piece {
            Piece::Open(element) => {
                self.is_next = element.name() == "attribute"
                    && element
                        .attribute("name")?
                        .is_some_and(|name| name == "coordinateReferenceSystem");
            }
            Piece::Close(_, text) if std::mem::take(&mut self.is_next) && *text != NO_PLACE => {
                self.name = Some((*text).to_owned());
            }
            Piece::Close(..) => {}
        }
        Ok(())
    }
}

fn vehicles(name: &str, text: &str) -> Result<Table> {
    const HEADER: [&str; 5] = ["id", "start_link", "t_0", "t_1", "capacity"];
    let mut table = Table::with_header(name, "MATSim's DVRP vehicles", &HEADER);
    xml::walk(text, |piece| match piece {
        Piece::Open(vehicle) if vehicle.name() == "vehicle" => {
            let cells = HEADER.iter().map(|&name| match name {
                "capacity" => Ok(vehicle.attribute(name)?.unwrap_or_else(|| "1".to_owned())),
                _ => vehicle.required(name),
            });
            table.push(vehicle.line, cells.collect::<Result<Vec<_>>>()?.iter().map(String::as_str))
        }
        _ => Ok(()),
    })?;
    Ok(table)
}

/// Where an activity is.
#[derive(Clone, Default)]
struct Place {
    x: String,
    y: String,
    link: String,
}

struct Leg {
    line: u32,
    id: String,
    mode: String,
    /// `None` if the plan does not say, as when it rests on how long an earlier leg takes.
    departure: Option<Time>,
    ends: [Place; 2],
}

/// One plan of a person, as far as it has been read.
#[derive(Default)]
struct Plan {
    is_selected: bool,
    legs: Vec<Leg>,
    place: Option<Place>,
    /// When the last activity or leg ends.
    now: Option<Time>,
}

impl Plan {
    fn add_activity(&mut self, activity: &Element) -> Result<()> {
        let text = |name| activity.attribute(name).map(Option::unwrap_or_default);
        let place = Place { x: text("x")?, y: text("y")?, link: text("link")? };
        let start = self
            .now
            .or(time(activity, "start_time")?)
            .or(self.legs.is_empty().then_some(Time::ZERO));
        let length = time(activity, "max_dur")?.or(time(activity, "dur")?);
        // A change of mode takes no time.
        let length = length.or(text("type")?.ends_with(" interaction").then_some(Time::ZERO));
        self.now =
            time(activity, "end_time")?.or(start.zip(length).map(|(start, length)| start + length));
        if let Some(leg) = self.legs.last_mut() {
            leg.ends[1] = place.clone();
        }
        self.place = Some(place);
        Ok(())
    }

    fn add_leg(&mut self, leg: &Element, person: &str) -> Result<()> {
        let from = self.place.take().ok_or_else(|| damaged("a leg does not follow an activity"))?;
        let departure = time(leg, "dep_time")?.or(self.now);
        self.now = departure.zip(time(leg, "trav_time")?).map(|(start, length)| start + length);
        let (id, ends) = (format!("{person}_{}", self.legs.len() + 1), [from, Place::default()]);
        self.legs.push(Leg { line: leg.line, id, mode: leg.required("mode")?, departure, ends });
        Ok(())
    }
}

/// The legs of each person's selected plan, or else of the first.
fn legs(name: &str, text: &str) -> Result<Table> {
    let (mut legs, mut plans, mut person) = (Vec::new(), Vec::<Plan>::new(), String::new());
    let mut crs = NamedCrs::default();
    xml::walk(text, |piece| {
        crs.see(&piece)?;
        match piece {
            Piece::Open(element) => match (element.name(), plans.last_mut()) {
                ("person", _) => person = element.required("id")?,
                ("plan", _) => {
                    let is_selected =
                        element.attribute("selected")?.is_some_and(|word| word == "yes");
                    plans.push(Plan { is_selected, ..Plan::default() });
                }
                ("activity" | "act", Some(plan)) => plan.add_activity(&element)?,
                ("leg", Some(plan)) => plan.add_leg(&element, &person)?,
                _ => {}
            },
            Piece::Close("person", _) => {
                legs.extend(
                    plans
                        .drain(..)
                        .min_by_key(|plan| !plan.is_selected)
                        .into_iter()
                        .flat_map(|plan| plan.legs),
                );
            }
            Piece::Close(..) => {}
        }
        Ok(())
    })?;
    if legs.is_empty() {
        return Err(Error::new("the MATSim population has no leg", "name a file with plans"));
    }
    let having = |has: fn(&Place) -> bool| {
        legs.iter().flat_map(|leg| &leg.ends).filter(|place| has(place)).count()
    };
    let by_link = having(|place| !place.link.is_empty()) > having(|place| !place.x.is_empty());
    let places: &[_] = if by_link {
        &["start_link", "end_link"]
    } else {
        &["start_x", "start_y", "end_x", "end_y"]
    };
    let header = [&["trip_id", "dep_time", "mode"], places].concat();
    let mut table = Table::with_header(name, "the legs of MATSim's selected plans", &header);
    crs.name.iter().for_each(|crs| table.set_crs(crs));
    for Leg { line, id, mode, departure, ends: [from, to] } in &legs {
        let time = departure.map(|time| spell_duration(time.0)).unwrap_or_default();
        let places =
            if by_link { vec![&from.link, &to.link] } else { vec![&from.x, &from.y, &to.x, &to.y] };
        table.push(*line, [id, &time, mode].into_iter().chain(places).map(String::as_str))?;
    }
    Ok(table)
}

/// MATSim writes 08:15:00, and also reads 08:15 and plain seconds.
fn time(element: &Element, name: &str) -> Result<Option<Time>> {
    let Some(text) = element.attribute(name)?.filter(|text| !["", "undefined"].contains(&&**text))
    else {
        return Ok(None);
    };
    let seconds =
        text.parse().ok().filter(|seconds| (0.0..1e8).contains(seconds)).map(Time::from_seconds);
    let time = seconds.or_else(|| {
        Moment::parse(&text, DateOrder::DayFirst).filter(|time| time.date.is_none())?.clock
    });
    time.map(Some).ok_or_else(|| damaged(format!("{name}={text:?} is not a time")))
}

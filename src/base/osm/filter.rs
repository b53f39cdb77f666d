//! What to keep of a file, and for which vehicle.

use super::access::{Driver, VehicleClass};
use super::highway::{Highway, Verdict};
use super::marks::Marks;
use super::place::{Bounds, Location};
use super::restriction::{Member, Restriction};
use super::tags::Tags;

#[derive(Clone, Copy, Debug, Default)]
pub struct Filter {
    /// `None` keeps the whole file.
    pub window: Option<Bounds>,
    pub service_roads: bool,
    /// Without it, a road is only open or closed to cars, and nothing limits turns or boarding.
    pub legal_routes: bool,
    /// Plays a part only with legal routes.
    pub vehicle: VehicleClass,
}

impl Filter {
    pub(super) fn covers(&self, location: Location) -> bool {
        self.window.is_none_or(|window| window.contains(location.lon(), location.lat()))
    }

    pub(super) fn marks(&self, tags: Tags) -> Marks {
        Marks::of(tags, self.driver())
    }

    /// `None` if the way is no highway at all.
    pub(super) fn judge(&self, tags: Tags) -> Option<Verdict> {
        let highway = Highway { kind: tags.get("highway")?, tags, driver: self.driver() };
        Some(highway.rules(self.service_roads))
    }

    /// `None` if the relation is no turn restriction, or these are not wanted.
    pub(super) fn restriction(&self, tags: Tags, members: Vec<Member>) -> Option<Restriction> {
        Restriction::of(tags, members, self.driver()).filter(|_| self.legal_routes)
    }

    /// The rules that it reads by, in words.
    pub(super) fn rules(&self) -> &'static str {
        match (self.legal_routes, self.vehicle) {
            (false, _) => "a car's, without turn restrictions, barriers or limits on boarding",
            (true, VehicleClass::Car) => "a car's, with turn restrictions and barriers",
            (true, VehicleClass::Taxi) => "a taxi's, with turn restrictions and barriers",
        }
    }

    fn driver(&self) -> Driver {
        Driver::new(self.vehicle, self.legal_routes)
    }
}

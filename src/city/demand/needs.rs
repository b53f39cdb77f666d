//! What sets a party apart: a wheelchair, limits of its own, and whether it will be there at all.

use rand::RngExt;

use super::{DemandSettings, Request};
use crate::random::Generator;
use crate::units::Time;

/// What a row of a trip file says. Its moments count from the opening of the row's pickup window.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Needs {
    pub wheelchairs: u32,
    pub is_absent: bool,
    pub cancels: Option<Time>,
    pub earliest_dropoff: Option<Time>,
    pub latest_dropoff: Option<Time>,
    pub longest_ride: Option<Time>,
    /// Whether the row states an earliest or a latest pickup.
    pub has_window: bool,
}

impl Needs {
    /// The part of a pickup window from which the drop-off's can be met. `ride` is the least time from the
    /// start of one stop to that of the other, and `longest` the most. A row that states only when to
    /// arrive gets a window of the usual length, which ends as late as may be.
    pub(super) fn narrowed(
        self,
        (open, close): (Time, Time),
        ride: Time,
        longest: Time,
    ) -> (Time, Time) {
        let [earliest, latest] =
            [self.earliest_dropoff, self.latest_dropoff].map(|it| Some(open + it?));
        let (mut from, mut to) = (open, close);
        if !self.has_window {
            to = latest
                .map(|it| it - ride)
                .or(earliest.map(|it| it - ride + close - open))
                .unwrap_or(close);
            from = open.max(to - (close - open));
        }
        to = to.min(latest.map_or(to, |it| it - ride)).max(from);
        (earliest.map_or(from, |it| it - longest).clamp(from, to), to)
    }
}

/// The shares of the parties that have each trait by chance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chances([f64; 3]);

impl Chances {
    /// `None` if none has.
    pub(super) fn of(settings: &DemandSettings) -> Option<Self> {
        let shares = [settings.wheelchair_share, settings.no_show_share, settings.cancel_share];
        shares.iter().any(|&share| share > 0.0).then_some(Self(shares))
    }

    pub(super) fn has_wheelchairs(self) -> bool {
        self.0[0] > 0.0
    }

    /// A larger share of one trait leaves the others as they were, and contains the smaller.
    pub(super) fn draw(self, random: &mut Generator) -> Drawn {
        let [has_wheelchair, is_absent, cancels] =
            self.0.map(|share| random.random::<f64>() < share);
        Drawn { has_wheelchair, is_absent, cancels: cancels.then_some(random.random()) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Drawn {
    has_wheelchair: bool,
    is_absent: bool,
    /// How far along it is from its release to the close of its window.
    cancels: Option<f64>,
}

impl Drawn {
    pub(super) fn added_to(self, needs: Needs) -> Needs {
        let wheelchairs = needs.wheelchairs.max(self.has_wheelchair.into());
        Needs { wheelchairs, is_absent: needs.is_absent || self.is_absent, ..needs }
    }

    pub(super) fn withdrawn(self, request: Request) -> Request {
        let waits_s = (request.window_close - request.released).seconds();
        let moment =
            self.cancels.map(|share| request.released + Time::from_seconds(share * waits_s));
        Request { cancels: request.cancels.min(moment.unwrap_or(Time::UNLIMITED)), ..request }
    }
}

#[cfg(test)]
mod tests {
    use super::{Needs, Time};

    #[test]
    fn a_window_for_the_dropoff_narrows_that_of_the_pickup() {
        let narrowed = |has_window, close, [earliest, latest]: [Option<i64>; 2]| {
            let (earliest_dropoff, latest_dropoff) = (earliest.map(Time), latest.map(Time));
            let needs = Needs { earliest_dropoff, latest_dropoff, has_window, ..Needs::default() };
            let (from, to) = needs.narrowed((Time(0), Time(close)), Time(10), Time(30));
            (from.0, to.0)
        };
        assert_eq!(narrowed(true, 1440, [Some(200), Some(215)]), (170, 205));
        assert_eq!(narrowed(true, 50, [None, Some(215)]), (0, 50));
        assert_eq!(narrowed(false, 15, [None, Some(215)]), (190, 205));
        assert_eq!(narrowed(false, 15, [Some(200), None]), (190, 205));
        assert_eq!(narrowed(false, 15, [None, None]), (0, 15));
        // It cannot be met, and the request will go unserved.
        assert_eq!(narrowed(false, 15, [None, Some(5)]), (0, 0));
    }
}

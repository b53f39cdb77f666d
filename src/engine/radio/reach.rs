//! How far a sender lets its message go.

use crate::network::Position;

/// Limits on the flooding of one message. The radio's own limits hold too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reach {
    pub(super) hops: u32,
    /// The centre and the radius in metres.
    area: Option<(Position, f64)>,
    /// A relay that has heard this many copies keeps quiet.
    pub(super) copies: u8,
}

impl Default for Reach {
    fn default() -> Self {
        Self::EVERYONE
    }
}

impl Reach {
    /// Every relay that hears the message repeats it.
    pub const EVERYONE: Self = Self { hops: u32::MAX, area: None, copies: u8::MAX };
    /// Nobody repeats it.
    pub const NEIGHBOURS: Self = Self::EVERYONE.hops(1);

    /// It takes at most this many transmissions to a hearer, and at least one.
    #[must_use]
    pub const fn hops(self, most: u32) -> Self {
        Self { hops: most, ..self }
    }

    /// Only relays in this circle repeat it, or get it over the backbone.
    #[must_use]
    pub const fn within(self, centre: Position, radius_m: f64) -> Self {
        Self { area: Some((centre, radius_m)), ..self }
    }

    /// A relay keeps quiet if it has heard this many copies when its turn comes. Where vehicles are
    /// dense, 2 or 3 spares most repeats and reaches nearly as many.
    #[must_use]
    pub const fn unless_heard(self, copies: u8) -> Self {
        Self { copies, ..self }
    }

    pub(super) const fn has_area(&self) -> bool {
        self.area.is_some()
    }

    pub(super) fn covers(&self, position: Position) -> bool {
        self.area
            .is_none_or(|(centre, radius)| centre.squared_distance(position) <= radius * radius)
    }
}

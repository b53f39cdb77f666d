//! Named random streams. Each use of chance has its own stream, so changing the strategy, the fleet
//! or the radio never changes the requests that a seed gives.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// A generator that gives the same numbers on every platform.
pub type Generator = ChaCha8Rng;

/// What a stream is for. The vehicles' streams carry the vehicle's number.
#[derive(Clone, Copy, Debug)]
pub enum Stream {
    Sources,
    Demand,
    Placement,
    RadioLoss,
    RadioFailure,
    Dispatcher,
    Wandering(u32),
    Agent(u32),
    Zones,
    Spread,
    Scale,
    Holdout,
    Repositioner(u32),
    Sample,
    Charging(u32),
    Passengers,
}

impl Stream {
    pub fn generator(self, seed: u64) -> Generator {
        let (kind, member): (u64, u32) = match self {
            Self::Sources => (0, 0),
            Self::Demand => (1, 0),
            Self::Placement => (2, 0),
            Self::RadioLoss => (3, 0),
            Self::RadioFailure => (4, 0),
            Self::Dispatcher => (5, 0),
            Self::Wandering(vehicle) => (6, vehicle),
            Self::Agent(vehicle) => (7, vehicle),
            Self::Zones => (8, 0),
            Self::Spread => (9, 0),
            Self::Scale => (10, 0),
            Self::Holdout => (11, 0),
            Self::Repositioner(vehicle) => (12, vehicle),
            Self::Sample => (13, 0),
            Self::Charging(vehicle) => (14, vehicle),
            Self::Passengers => (15, 0),
        };
        let mut generator = Generator::seed_from_u64(seed);
        generator.set_stream(kind << 32 | u64::from(member));
        generator
    }
}

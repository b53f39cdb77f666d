//! odtsim's side of the comparison with ns-3: vehicles that only broadcast, and count what they hear.

use std::process::ExitCode;

use odtsim::{Agent, Message, Reach, Strategy, StrategySettings, Time, Vehicle};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Chatter {
    /// Of new messages from each vehicle.
    hertz: f64,
    bytes: u32,
    hops: u32,
}

impl StrategySettings for Chatter {}

#[derive(Clone)]
struct Filler {
    bytes: u32,
    is_counted: bool,
}

impl Message for Filler {
    fn kind(&self) -> &'static str {
        "filler"
    }

    fn bytes(&self) -> u32 {
        self.bytes
    }
}

impl Agent for Chatter {
    type Message = Filler;
    const ROUNDS: u32 = 2;

    fn act(&mut self, round: u32, vehicle: &mut Vehicle<'_, Filler>) {
        if round == 1 {
            let heard = vehicle.inbox().filter(|(_, filler)| filler.is_counted).count();
            return vehicle.measure("heard", heard as f64);
        }
        // The first tick only brings the channel to its load.
        let filler = Filler { bytes: self.bytes, is_counted: vehicle.now() > Time::ZERO };
        for _ in 0..(self.hertz * vehicle.tick_length().seconds() + vehicle.random()) as u32 {
            vehicle.send_within(Reach::EVERYONE.hops(self.hops), None, filler.clone());
            vehicle.measure("begun", filler.is_counted.into());
        }
    }
}

fn main() -> ExitCode {
    odtsim::main_with([Strategy::agent_with("chatter", Chatter::default(), |&chatter| chatter)])
}

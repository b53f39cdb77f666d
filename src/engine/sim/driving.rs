//! Which move a vehicle makes next.

use smallvec::SmallVec;

use super::roaming::Roamer;
use crate::network::{Heading, Leg, Move, Network};
use crate::schedule::Schedule;
use crate::state::{Habit, Plan};
use crate::units::NodeId;

const MOVES_AHEAD: usize = 12;

/// Where a route ends.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Stop(Heading),
    /// In any heading.
    Node(NodeId),
}

pub(super) struct Driver {
    pub roamer: Roamer,
    /// The next few moves of a route, the first last. Finding several at once is quicker.
    ahead: SmallVec<[Move; MOVES_AHEAD]>,
    /// Where those start, and where the route ends.
    route: Option<(Heading, End)>,
}

impl Driver {
    pub(super) fn new(roamer: Roamer) -> Self {
        Self { roamer, ahead: SmallVec::new(), route: None }
    }

    /// For when the travel times change.
    pub(super) fn forget_route(&mut self) {
        self.route = None;
    }

    /// Toward the schedule's next stop or halt.
    pub(super) fn move_on(&mut self, network: &Network, schedule: &Schedule) -> Option<Move> {
        let (stop, leg) = schedule.target(network)?;
        self.follow(network, schedule.heading(), End::Stop(stop), || (stop, leg))
    }

    /// Toward where it was sent, or else as is its habit. `None` is to stand.
    pub(super) fn move_when_empty(&mut self, network: &Network, plan: &Plan) -> Option<Move> {
        let from = plan.schedule.heading();
        let node = match (plan.target, &plan.habit) {
            (Some(node), _) => node,
            (None, Habit::Park) => return None,
            (None, Habit::WaitAtOneOf(sources)) => self.roamer.waiting_place(sources),
            (None, Habit::Wander) => {
                return self.roamer.wander(network, from, plan.last_drive.map(|last| last.edge));
            }
        };
        if node == plan.schedule.start() {
            return None;
        }
        self.follow(network, from, End::Node(node), || network.fastest_stop(from, node))
    }

    /// `whole` gives the heading in which the route ends, and its leg.
    fn follow(
        &mut self,
        network: &Network,
        from: Heading,
        end: End,
        whole: impl FnOnce() -> (Heading, Leg),
    ) -> Option<Move> {
        if self.route != Some((from, end)) || self.ahead.is_empty() {
            let (stop, leg) = whole();
            self.ahead = network.route(from, stop, leg).take(MOVES_AHEAD).collect();
            self.ahead.reverse();
        }
        let next = self.ahead.pop()?;
        self.route = Some((next.to, end));
        Some(next)
    }
}

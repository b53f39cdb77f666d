//! `maraud`, `park` and `demand`, each of which gives all its vehicles one habit.

use std::collections::VecDeque;

use odtsim::{Habit, NodeId, Repositioner, Situation, Time};

/// How many of the latest requests `demand` remembers the origins of.
const MEMORY: usize = 16;

/// The paper's rule: an empty vehicle wanders at random.
#[derive(Default)]
pub(super) struct Maraud;

impl Repositioner for Maraud {
    fn reposition(&mut self, situation: &mut Situation<'_>) {
        if situation.now() == Time::ZERO {
            set_for_all(situation, &Habit::Wander);
        }
    }
}

#[derive(Default)]
pub(super) struct Park;

impl Repositioner for Park {
    fn reposition(&mut self, _: &mut Situation<'_>) {}
}

/// An empty vehicle waits where one of the latest requests began. It marauds until it hears of one.
#[derive(Default)]
pub(super) struct FollowDemand {
    /// The latest first.
    origins: VecDeque<NodeId>,
}

impl Repositioner for FollowDemand {
    fn reposition(&mut self, situation: &mut Situation<'_>) {
        Maraud.reposition(situation);
        if situation.new_requests().next().is_some() {
            situation.new_requests().for_each(|new| self.origins.push_front(new.origin));
            self.origins.truncate(MEMORY);
            set_for_all(situation, &Habit::WaitAtOneOf(self.origins.iter().copied().collect()));
        }
    }
}

fn set_for_all(situation: &mut Situation<'_>, habit: &Habit) {
    let vehicles: Vec<_> = situation.schedules().map(|(vehicle, _)| vehicle).collect();
    for vehicle in vehicles {
        situation.set_habit(vehicle, habit.clone()).expect("a request begins at a source");
    }
}

//! Passengers who must be told yes or no within a set time.

use super::world::World;
use crate::event::What;
use crate::state::Context;

/// Those whose time is up are told yes if a vehicle has them in its schedule. The others leave.
pub(super) fn give(world: &mut World, context: &Context) {
    if context.answer_within.is_none() {
        return;
    }
    let is_due = |id| context.is_answered_now(context.request(id));
    let mut promised = Vec::new();
    for plan in &world.plans {
        for id in plan.schedule.pickups().map(|stop| stop.request).filter(|&id| is_due(id)) {
            promised.push(id);
            plan.record(context.now, What::Promise(id), &mut world.log);
        }
    }
    promised.sort_unstable();
    world.waiting.retain(|&id| !is_due(id) || promised.binary_search(&id).is_ok());
}

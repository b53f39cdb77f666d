//! The requests as strategies see them: without what is yet to happen, and with where a passenger who walks
//! has been told to go.

use super::control::Control;
use super::world::World;
use crate::demand::{Request, Walking};
use crate::event::What;
use crate::network::Network;
use crate::state::Context;
use crate::units::{NodeId, RequestId, Time, VehicleId};

/// By id. `None` if they are the true ones.
pub(super) fn shown(requests: &[Request], may_walk: bool) -> Option<Vec<Request>> {
    (may_walk || requests.iter().any(|it| known(it) != *it))
        .then(|| requests.iter().map(known).collect())
}

pub(super) fn known(request: &Request) -> Request {
    request.with(|it| (it.cancels, it.is_absent) = (Time::UNLIMITED, false))
}

/// At the start of a tick: those who wait, may be thought to, or are released in it, and have not been told where to go could
/// set off now.
pub(super) fn ready_to_walk(world: &World, shown: &mut [Request], network: &Network, now: Time) {
    let new =
        shown[world.picked_up.len()..].iter().take_while(|it| it.released <= now).map(|it| it.id);
    let is_new_period = !std::ptr::eq(network, world.network);
    for id in world.announcing().chain(new).collect::<Vec<_>>() {
        let request = &mut shown[id.index()];
        let old = request.walking;
        let new = old.filter(|_| !is_new_period).unwrap_or_else(|| Walking::of(request, network));
        let (from, told) =
            old.filter(|old| old.told.is_some()).map_or((now, None), |old| (old.from, old.told));
        request.walking = Some(Walking { from, told, ..new });
    }
}

/// After a tick's decisions: a passenger who is in a schedule for the first time is told where to go. Of
/// several vehicles, the one that would come first says so. Gives the others that had another stop in mind.
pub(super) fn tell_where(
    world: &mut World,
    shown: &mut [Request],
    now: Time,
) -> Vec<(VehicleId, RequestId)> {
    let mut offers: Vec<(RequestId, Time, VehicleId, NodeId)> = Vec::new();
    for plan in world.plans.iter().filter(|plan| plan.changed) {
        let untold = plan
            .schedule
            .pickups()
            .filter(|it| shown[it.request.index()].walking.is_some_and(|it| it.told.is_none()));
        offers.extend(untold.map(|stop| (stop.request, stop.time, plan.vehicle, stop.node)));
    }
    offers.sort_unstable();
    let mut elsewhere = Vec::new();
    for (id, _, vehicle, node) in offers {
        let Some(walking) = &mut shown[id.index()].walking else { continue };
        match walking.told {
            None => {
                walking.told = Some(node);
                world.plans[vehicle.index()].record(now, What::Meet(id, node), &mut world.log);
            }
            Some(told) => elsewhere.extend((told != node).then_some((vehicle, id))),
        }
    }
    elsewhere
}

/// The vehicle goes where the passenger does, or else gives the request up.
pub(super) fn redirect(
    control: &mut dyn Control,
    world: &mut World,
    context: &Context,
    (vehicle, id): (VehicleId, RequestId),
) {
    let plan = &mut world.plans[vehicle.index()];
    plan.drop_request(context.network, id);
    match plan.schedule.best_insertion(context.network, context.request(id)) {
        Some(insertion) => plan.schedule = insertion.schedule,
        None => {
            plan.record(context.now, What::Release(id), &mut world.log);
            if let Some((knowledge, _)) = control.on_the_air() {
                knowledge[vehicle.index()].release(id, vehicle);
            }
        }
    }
}

//! Wasted trips, and the driving that they cost.

use smallvec::SmallVec;

use crate::event::{Event, What};
use crate::network::Network;
use crate::units::{Distance, RequestId, Time};

/// Its totals leave out what is lost during the warm-up.
pub(super) struct Waste {
    pub trips: u32,
    pub instant_yields: u32,
    pub distance: Distance,
    /// By vehicle.
    errands: Vec<SmallVec<[Errand; 4]>>,
    /// By vehicle: what it has driven since its last other event, all toward the same stop.
    driven: Vec<Distance>,
}

/// A request in a vehicle's schedule.
#[derive(Clone)]
struct Errand {
    request: RequestId,
    taken: Time,
    /// When its pickup is due, until that is made.
    pickup: Option<Time>,
    dropoff: Time,
    /// What was driven with its pickup as the next stop.
    approach: Distance,
}

impl Waste {
    pub(super) fn new(vehicles: usize) -> Self {
        let (errands, driven) = (vec![SmallVec::new(); vehicles], vec![Distance::ZERO; vehicles]);
        Self { trips: 0, instant_yields: 0, distance: Distance::ZERO, errands, driven }
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    pub(super) fn enter(&mut self, event: &Event, network: &Network, is_measured: bool) {
        let driven = &mut self.driven[event.vehicle.index()];
        if let What::Drive(edge, _) = event.what {
            *driven += network.length(edge);
            return;
        }
        let (errands, driven) = (&mut self.errands[event.vehicle.index()], std::mem::take(driven));
        if driven > Distance::ZERO
            && let Some(next) = next_pickup(errands)
        {
            errands[next].approach += driven;
        }
        let mut change = |id, change: &dyn Fn(&mut Errand)| {
            errands.iter_mut().filter(|errand| errand.request == id).for_each(change);
        };
        match event.what {
            What::Assign(request) => errands.push(Errand {
                request,
                taken: event.time,
                pickup: Some(Time::UNLIMITED),
                dropoff: Time::UNLIMITED,
                approach: Distance::ZERO,
            }),
            What::PlanPickup(id, due) => change(id, &|errand| errand.pickup = Some(due)),
            What::PlanDropoff(id, due) => change(id, &|errand| errand.dropoff = due),
            What::Pickup(id, _) => change(id, &|errand| errand.pickup = None),
            What::Yield(id, _) | What::NoShow(id, _) => {
                let lost = errands.iter().position(|errand| errand.request == id);
                if let Some(lost) = lost.map(|at| errands.remove(at)).filter(|_| is_measured) {
                    self.trips += 1;
                    self.instant_yields += u32::from(lost.taken == event.time);
                    self.distance += lost.approach;
                }
            }
            What::HandOver(id, _) | What::Release(id) | What::Dropoff(id, _) => {
                errands.retain(|errand| errand.request != id);
            }
            What::Start(_)
            | What::Drive(..)
            | What::Heard(_)
            | What::Bid(..)
            | What::PullBid(..)
            | What::Pull(..)
            | What::Clear(_)
            | What::RadioFailure
            | What::Halt(_)
            | What::Reposition(_)
            | What::Meet(..)
            | What::Promise(_)
            | What::Airtime(..)
            | What::ToCharger(_)
            | What::Queue(_)
            | What::PlugIn(_)
            | What::Unplug(_)
            | What::SkipCharger(_)
            | What::ToDepot(_)
            | What::AtDepot(_) => {}
        }
    }
}

/// The errand whose pickup is due before any other errand's next stop.
fn next_pickup(errands: &[Errand]) -> Option<usize> {
    let due = |errand: &Errand| errand.pickup.unwrap_or(errand.dropoff);
    let (index, first) = errands.iter().enumerate().min_by_key(|(_, errand)| due(errand))?;
    let is_alone = errands.iter().filter(|errand| due(errand) == due(first)).count() == 1;
    (is_alone && first.pickup.is_some()).then_some(index)
}

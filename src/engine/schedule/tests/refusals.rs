//! Why stale and forged plans are refused. A vehicle at A is at C after 3 s, and from there at H after 8 s.

use super::examples::{drive_to_target, request, rules, serving};
use crate::demand::Request;
use crate::network::fixtures::worked_examples;
use crate::schedule::{Limit, Rules, Schedule};
use crate::units::{Time, VehicleId};

/// The stop and the limit at which `plan` fails for a vehicle that follows `own`, given the true requests.
fn fault(own: &Schedule, plan: &Schedule, truth: &[Request]) -> Option<(Option<usize>, Limit)> {
    let replanned =
        own.replanned(VehicleId(0), &worked_examples(), plan, |id| truth.get(id.index()));
    replanned.err().map(|refusal| (refusal.stop, refusal.limit))
}

#[test]
fn a_refusal_names_the_stop_the_limit_and_the_excess() {
    let network = worked_examples();
    let trip = request(&network, 0, 'C', 'H');
    let (empty, plan) = (serving(&network, rules(), &[]), serving(&network, rules(), &[trip]));
    assert_eq!(fault(&empty, &plan, &[trip]), None);
    assert_eq!(fault(&empty, &plan, &[]), Some((Some(0), Limit::Unavailable)));
    for (truth, stop, limit) in [
        (trip.with(|it| it.window_close = Time(2500)), 0, Limit::Window(Time(500))),
        (trip.with(|it| it.deadline = Time(9000)), 1, Limit::Deadline(Time(2000))),
        (trip.with(|it| it.longest_ride = Time(5000)), 1, Limit::Ride(Time(3000))),
        (trip.with(|it| it.seats = 7), 0, Limit::Seats(3)),
    ] {
        assert_eq!(fault(&empty, &plan, &[truth]), Some((Some(stop), limit)));
    }
    let off_duty =
        serving(&network, Rules { shift: Some((Time::ZERO, Time(10_000))), ..rules() }, &[]);
    assert_eq!(fault(&off_duty, &plan, &[trip]), Some((Some(1), Limit::Shift(Time(1000)))));

    let both = [trip, request(&network, 1, 'E', 'H')].map(|it| it.with(|it| it.seats = 2));
    let shared = serving(&network, rules(), &both);
    for (rules, limit) in [
        (Rules { seats: 3, ..rules() }, Limit::Seats(1)),
        (Rules { pooling: false, ..rules() }, Limit::Pooling),
    ] {
        assert_eq!(fault(&serving(&network, rules, &[]), &shared, &both), Some((Some(1), limit)));
    }
}

#[test]
fn a_passenger_on_board_is_neither_stranded_nor_fetched_again_nor_taken_far() {
    let network = worked_examples();
    let trip = request(&network, 0, 'C', 'H').with(|it| it.longest_ride = Time(9000));
    let (empty, plan) = (serving(&network, rules(), &[]), serving(&network, rules(), &[trip]));
    let mut carrying = plan.clone();
    drive_to_target(&network, &mut carrying);
    carrying.serve_first();
    assert_eq!(fault(&carrying, &empty, &[trip]), Some((None, Limit::NoDropoff)));
    assert_eq!(fault(&carrying, &plan, &[trip]), Some((Some(0), Limit::OnBoard)));
    assert_eq!(fault(&empty, &carrying, &[trip]), Some((Some(0), Limit::NoPickup)));

    let mut late = carrying.clone();
    late.wait_until(Time(7000));
    assert_eq!(fault(&late, &carrying, &[trip]), Some((Some(0), Limit::Ride(Time(3000)))));
}

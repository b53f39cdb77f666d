//! A run's trace in the form that the cache stores: a few small numbers for each event.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use crate::event::{Event, What};
use crate::radio::Traffic;
use crate::sim::Trace;
use crate::units::{Cost, EdgeId, NodeId, RequestId, Time, VehicleId};

#[derive(Serialize, Deserialize)]
pub(super) struct Packed {
    events: Vec<PackedEvent>,
    /// The kind, and its messages, transmissions and bytes.
    traffic: Vec<(String, [u64; 3])>,
    central: bool,
}

/// The time since the event before, the vehicle, and what happened.
type PackedEvent = (i64, u32, PackedWhat);

/// Declares the twin of [`What`] that holds plain numbers, and the conversions between the two.
macro_rules! twin {
    ($($variant:ident($($field:ident: $unit:ident / $number:ty),+),)+) => {
        #[derive(Serialize, Deserialize)]
        enum PackedWhat {
            $($variant($($number),+),)+
            Yield(u32, Option<u32>),
            RadioFailure,
        }

        fn pack(what: What) -> PackedWhat {
            match what {
                $(What::$variant($($field),+) => PackedWhat::$variant($($field.0),+),)+
                What::Yield(id, rival) => PackedWhat::Yield(id.0, rival.map(|rival| rival.0)),
                What::RadioFailure => PackedWhat::RadioFailure,
            }
        }

        fn unpack(what: PackedWhat) -> What {
            match what {
                $(PackedWhat::$variant($($field),+) => What::$variant($($unit($field)),+),)+
                PackedWhat::Yield(id, rival) => What::Yield(RequestId(id), rival.map(VehicleId)),
                PackedWhat::RadioFailure => What::RadioFailure,
            }
        }
    };
}

twin! {
    Start(node: NodeId / u32),
    Drive(edge: EdgeId / u32),
    Heard(id: RequestId / u32),
    Bid(id: RequestId / u32, cost: Cost / i64),
    PullBid(id: RequestId / u32, holder: VehicleId / u32, cost: Cost / i64),
    Assign(id: RequestId / u32),
    Pull(id: RequestId / u32, from: VehicleId / u32),
    HandOver(id: RequestId / u32, to: VehicleId / u32),
    Release(id: RequestId / u32),
    NoShow(id: RequestId / u32),
    Clear(id: RequestId / u32),
    PlanPickup(id: RequestId / u32, due: Time / i64),
    PlanDropoff(id: RequestId / u32, due: Time / i64),
    Pickup(id: RequestId / u32),
    Dropoff(id: RequestId / u32),
}

impl From<&Trace> for Packed {
    fn from(trace: &Trace) -> Self {
        let mut before = Time::ZERO;
        let event = |&Event { time, vehicle, what }| {
            ((time - std::mem::replace(&mut before, time)).0, vehicle.0, pack(what))
        };
        let traffic = |t: &Traffic| (t.kind.to_owned(), [t.messages, t.transmissions, t.bytes]);
        Self {
            events: trace.events.iter().map(event).collect(),
            traffic: trace.traffic.iter().map(traffic).collect(),
            central: trace.central,
        }
    }
}

impl From<Packed> for Trace {
    fn from(packed: Packed) -> Self {
        let mut time = Time::ZERO;
        let event = |(since, vehicle, what)| {
            time += Time(since);
            Event { time, vehicle: VehicleId(vehicle), what: unpack(what) }
        };
        let traffic = |(kind, [messages, transmissions, bytes]): (String, [u64; 3])| Traffic {
            kind: intern(kind),
            messages,
            transmissions,
            bytes,
        };
        Self {
            events: packed.events.into_iter().map(event).collect(),
            traffic: packed.traffic.into_iter().map(traffic).collect(),
            central: packed.central,
        }
    }
}

/// Kinds of message are named by literals, so the few names are kept for good.
fn intern(name: String) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let name = names.get(name.as_str()).copied().unwrap_or_else(|| name.leak());
    names.insert(name);
    name
}

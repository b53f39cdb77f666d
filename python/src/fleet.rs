//! What a Python dispatcher or repositioner sees and does.

use odtsim::{Cost, Habit, NodeId, RequestId, VehicleId};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::network::Network;
use crate::records::{Point, Record, battery, cannot_move, point, unless_refused};
use crate::request::{Request, requests};
use crate::schedule::{Schedule, insertion};
use crate::turn::{fleet, situation};
use crate::{Rejected, error};

fn member(index: u32) -> PyResult<VehicleId> {
    let exists = fleet(|fleet| (index as usize) < fleet.schedules().len())?;
    let vehicle = exists.then_some(VehicleId::from_index(index));
    vehicle.ok_or_else(|| PyIndexError::new_err(format!("the fleet has no vehicle {index}")))
}

fn cheapest(
    fleet: &odtsim::Fleet,
    request: &odtsim::Request,
    most: usize,
) -> Vec<(VehicleId, odtsim::Insertion)> {
    let mut best = Vec::<(_, odtsim::Insertion)>::new();
    for vehicle in fleet.vehicles_in_reach(request) {
        let dearest = best.last().filter(|_| best.len() == most);
        let limit = dearest.map_or(Cost::UNLIMITED, |(_, dearest)| dearest.cost);
        if let Some(found) =
            fleet.schedule(vehicle).insertion_below(fleet.network(), request, limit)
        {
            let place = best.partition_point(|(_, other)| other.cost <= found.cost);
            best.insert(place, (vehicle, found));
            best.truncate(most);
        }
    }
    best
}

#[pyclass(frozen, module = "odtsim")]
pub(crate) struct Fleet;

#[pymethods]
impl Fleet {
    #[getter]
    fn now(&self) -> PyResult<f64> {
        fleet(|fleet| fleet.now().seconds())
    }

    #[getter]
    fn network(&self) -> Network {
        Network::default()
    }

    #[getter]
    fn tick_length(&self) -> PyResult<f64> {
        fleet(|fleet| fleet.tick_length().seconds())
    }

    fn __len__(&self) -> PyResult<usize> {
        fleet(|fleet| fleet.schedules().len())
    }

    fn schedule(&self, vehicle: u32) -> PyResult<Schedule> {
        let vehicle = member(vehicle)?;
        fleet(|fleet| Schedule::of(fleet.schedule(vehicle)))
    }

    fn position(&self, vehicle: u32) -> PyResult<Point> {
        let vehicle = member(vehicle)?;
        fleet(|fleet| point(fleet.position(vehicle)))
    }

    fn target(&self, vehicle: u32) -> PyResult<Option<usize>> {
        let vehicle = member(vehicle)?;
        fleet(|fleet| fleet.target(vehicle).map(NodeId::index))
    }

    fn new_requests(&self) -> PyResult<Vec<Request>> {
        fleet(|fleet| requests(fleet.new_requests()))
    }

    fn waiting_requests(&self) -> PyResult<Vec<Request>> {
        fleet(|fleet| requests(fleet.waiting_requests()))
    }

    fn holder(&self, id: u32) -> PyResult<Option<usize>> {
        fleet(|fleet| fleet.holder(RequestId::from_index(id)).map(VehicleId::index))
    }

    fn is_promised(&self, request: &Request) -> PyResult<bool> {
        fleet(|fleet| fleet.is_promised(&request.0))
    }

    fn fare(&self, request: &Request) -> PyResult<i64> {
        let request = request.on(&self.network())?;
        fleet(|fleet| fleet.fare(&request).raw())
    }

    /// The loop over the fleet, which is most of a dispatcher's work, is done here.
    #[pyo3(signature = (request, most=1))]
    fn best_insertions<'py>(
        &self,
        py: Python<'py>,
        request: &Request,
        most: usize,
    ) -> PyResult<Vec<(usize, Record<'py>)>> {
        let request = request.on(&self.network())?;
        let best = fleet(|fleet| cheapest(fleet, &request, most))?.into_iter();
        best.map(|(vehicle, it)| Ok((vehicle.index(), insertion(py, it, &self.network())?)))
            .collect()
    }

    fn assign(&self, py: Python, vehicle: u32, schedule: &Schedule) -> PyResult<()> {
        let vehicle = VehicleId::from_index(vehicle);
        unless_refused(
            py,
            fleet(|it| it.assign(vehicle, &schedule.0).map_err(|_| it.refusal(vehicle)))?,
        )
    }

    fn move_to(&self, vehicle: u32, node: u32) -> PyResult<()> {
        let (vehicle, node) = (VehicleId::from_index(vehicle), NodeId::from_index(node));
        fleet(|fleet| fleet.move_to(vehicle, node))?.map_err(cannot_move)
    }

    fn random(&self) -> PyResult<f64> {
        fleet(|fleet| fleet.random())
    }

    fn measure(&self, name: &str, value: f64) -> PyResult<()> {
        fleet(|fleet| fleet.measure(name, value))
    }
}

#[pyclass(frozen, module = "odtsim")]
pub(crate) struct Situation;

#[pymethods]
impl Situation {
    #[getter]
    fn now(&self) -> PyResult<f64> {
        situation(|known| known.now().seconds())
    }

    #[getter]
    fn network(&self) -> Network {
        Network::default()
    }

    fn schedules(&self) -> PyResult<Vec<(usize, Schedule)>> {
        situation(|known| {
            known.schedules().map(|(id, schedule)| (id.index(), Schedule::of(schedule))).collect()
        })
    }

    fn target(&self, vehicle: u32) -> PyResult<Option<usize>> {
        situation(|known| known.target(VehicleId::from_index(vehicle)).map(NodeId::index))
    }

    fn new_requests(&self) -> PyResult<Vec<Request>> {
        situation(|known| requests(known.new_requests()))
    }

    fn open_requests(&self) -> PyResult<Vec<Request>> {
        situation(|known| requests(known.open_requests()))
    }

    fn history(&self) -> PyResult<Vec<(f64, usize)>> {
        situation(|known| {
            known.history().iter().map(|(time, node)| (time.seconds(), node.index())).collect()
        })
    }

    fn neighbours(&self) -> PyResult<Vec<(usize, Point)>> {
        situation(|known| known.neighbours().map(|(id, at)| (id.index(), point(at))).collect())
    }

    fn send(&self, note: &[u8]) -> PyResult<()> {
        situation(|known| known.send(note))
    }

    fn inbox(&self) -> PyResult<Vec<(usize, Vec<u8>)>> {
        situation(|known| known.inbox().map(|(from, note)| (from.index(), note.to_vec())).collect())
    }

    fn move_to(&self, vehicle: u32, node: u32) -> PyResult<()> {
        let (vehicle, node) = (VehicleId::from_index(vehicle), NodeId::from_index(node));
        situation(|known| known.move_to(vehicle, node))?.map_err(cannot_move)
    }

    fn set_habit(&self, vehicle: u32, habit: &Bound<PyAny>) -> PyResult<()> {
        let habit = match (habit.extract::<String>().as_deref(), habit.extract::<Vec<u32>>()) {
            (Ok("park"), _) => Habit::Park,
            (Ok("wander"), _) => Habit::Wander,
            (_, Ok(all)) => Habit::WaitAtOneOf(all.into_iter().map(NodeId::from_index).collect()),
            _ => {
                return Err(error(format!(
                    "{habit} is no habit\n  fix: give 'park', 'wander' or a list of sources"
                )));
            }
        };
        situation(|known| known.set_habit(VehicleId::from_index(vehicle), habit))?.map_err(|_| {
            Rejected::new_err("a habit is for a vehicle of its own, and lists only sources")
        })
    }

    fn battery<'py>(&self, py: Python<'py>, vehicle: u32) -> PyResult<Option<Record<'py>>> {
        let found = situation(|known| known.battery(VehicleId::from_index(vehicle)))?;
        found.map(|found| battery(py, found)).transpose()
    }

    fn plugs_free_at(&self, charger: u32) -> PyResult<Option<Vec<f64>>> {
        situation(|known| {
            let times = known.plugs_free_at(NodeId::from_index(charger))?;
            Some(times.iter().map(|time| time.seconds()).collect())
        })
    }

    fn way_to_charger(&self, vehicle: u32, charger: u32) -> PyResult<Option<(f64, f64)>> {
        let (vehicle, charger) = (VehicleId::from_index(vehicle), NodeId::from_index(charger));
        let way = situation(|known| known.way_to_charger(vehicle, charger))?;
        Ok(way.map(|leg| (leg.time.seconds(), leg.distance.metres())))
    }

    fn charge(&self, vehicle: u32, charger: u32, up_to: f64) -> PyResult<()> {
        let (vehicle, charger) = (VehicleId::from_index(vehicle), NodeId::from_index(charger));
        situation(|known| known.charge(vehicle, charger, up_to))?.map_err(|_| {
            Rejected::new_err(
                "a vehicle charges only where it has a `way_to_charger`, up to a share from 0 to 1",
            )
        })
    }

    fn stop_charging(&self, vehicle: u32) -> PyResult<()> {
        situation(|known| known.stop_charging(VehicleId::from_index(vehicle)))?.map_err(|_| {
            Rejected::new_err(
                "only a vehicle that was sent to charge can stop, and only with charge to spare",
            )
        })
    }

    fn fare(&self, request: &Request) -> PyResult<i64> {
        let request = request.on(&self.network())?;
        situation(|known| known.fare(&request).raw())
    }

    fn random(&self) -> PyResult<f64> {
        situation(|known| known.random())
    }

    fn measure(&self, name: &str, value: f64) -> PyResult<()> {
        situation(|known| known.measure(name, value))
    }
}

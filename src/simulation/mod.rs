//! One run that its user steps, looks into, adds to and copies. It drives the engine that sweeps do.

mod records;
mod session;
mod setup;
#[cfg(test)]
mod tests;
mod worker;

use std::path::Path;
use std::sync::Arc;

use crate::demand::Request;
use crate::error::{Error, Result};
use crate::network::Network;
use crate::pipeline::Single;
use crate::sim::{Status, VehicleState};
use crate::units::{Time, VehicleId};
use crate::{Claim, Refusal};
pub use records::{Event, Score};
pub use session::Session;
pub use setup::Setup;
use worker::{WhileWaiting, Worker};

/// A run that is stepped a tick at a time. It keeps all its events in memory.
///
/// ```
/// use odtsim::{Setup, Simulation};
///
/// let mut run = Simulation::new(Setup::of("paper").strategy("pull-demand").fleet_size(8))?;
/// while let Some(events) = run.step()? {
///     for event in events.iter().filter(|event| event.kind == "pickup") {
///         println!("{} s: {:?}", event.time.seconds(), event.request);
///     }
/// }
/// assert!(run.score().served > 0);
/// # Ok::<(), odtsim::Error>(())
/// ```
pub struct Simulation {
    single: Arc<Single>,
    seed: u64,
    worker: Worker,
    ticks: u32,
    /// Of the events of each tick that is over.
    digests: Vec<u64>,
    /// As they were given, each with the tick that it came before.
    added: Vec<(u32, Request)>,
    failure: Option<Error>,
}

impl Simulation {
    /// Reads the inputs, and places the vehicles. It prints and writes nothing.
    ///
    /// # Errors
    /// As a sweep of that run would.
    pub fn new(setup: Setup) -> Result<Self> {
        let while_waiting = setup.while_waiting.clone();
        let single = Arc::new(setup.prepare()?);
        Self::start(&single, single.seed(), while_waiting)
    }

    fn start(single: &Arc<Single>, seed: u64, while_waiting: Option<WhileWaiting>) -> Result<Self> {
        let worker = Worker::start(single.clone(), seed, while_waiting)?;
        let (single, ticks) = (single.clone(), worker.ask(|run| run.engine.ticks()));
        let (digests, added) = Default::default();
        Ok(Self { single, seed, worker, ticks, digests, added, failure: None })
    }

    /// Runs the next tick, and gives its events in order of time. `None` once the run is over.
    ///
    /// # Errors
    /// If the strategy panics or breaks a promise. The run can then be read as the failure left it, and a
    /// [`copy`](Self::copy) stands before that tick.
    pub fn step(&mut self) -> Result<Option<Vec<Event>>> {
        self.ensure_sound()?;
        if self.is_over() {
            return Ok(None);
        }
        let stepped = self.worker.ask(|run| {
            let first = run.event_count();
            run.step().map(|()| (run.events_from(first), run.digest_from(first)))
        });
        let (events, digest) = stepped.inspect_err(|error| self.failure = Some(error.clone()))?;
        self.digests.push(digest);
        Ok(Some(events))
    }

    /// Steps to the end.
    ///
    /// # Errors
    /// As [`step`](Self::step).
    pub fn finish(&mut self) -> Result<()> {
        while self.step()?.is_some() {}
        Ok(())
    }

    /// How many ticks have been run, which is the number of the next.
    pub fn tick(&self) -> u32 {
        self.digests.len() as u32
    }

    /// Whether no tick is left.
    pub fn is_over(&self) -> bool {
        self.tick() == self.ticks
    }

    /// The start of the next tick.
    pub fn now(&self) -> Time {
        self.single.settings().time.tick().times(self.tick())
    }

    /// The map, with the travel times that hold now.
    pub fn network(&self) -> &Network {
        self.single.network_at(self.now())
    }

    /// By id.
    pub fn vehicles(&self) -> Vec<VehicleState> {
        self.worker.ask(|run| run.engine.vehicles())
    }

    /// By id, those to come too, as a strategy would see them now.
    pub fn requests(&self) -> Vec<Request> {
        self.worker.ask(|run| run.engine.shown_requests().to_vec())
    }

    /// By request.
    pub fn statuses(&self) -> Vec<Status> {
        self.worker.ask(|run| run.engine.statuses())
    }

    /// The requests that a vehicle's agent believes to be waiting, oldest first, each with the claim that it
    /// knows of. `None` under a dispatcher, or if the fleet lacks the vehicle.
    pub fn heard(&self, vehicle: VehicleId) -> Option<Vec<(Request, Option<Claim>)>> {
        self.worker.ask(move |run| {
            run.engine.look(vehicle, |it| {
                let own = it.schedule().pickups().filter(|stop| it.holder(stop.request).is_none());
                let open =
                    it.open_requests().chain(own.filter_map(|stop| it.request(stop.request)));
                let mut all: Vec<_> = open.map(|request| (*request, None)).collect();
                all.extend(it.claims().map(|(request, claim)| (*request, Some(claim))));
                all.sort_by_key(|(request, _)| request.id);
                all
            })
        })
    }

    /// Why each schedule that was refused in the last tick was.
    pub fn refusals(&self) -> Vec<Refusal> {
        self.worker.ask(|run| run.engine.refusals().to_vec())
    }

    /// All so far.
    pub fn events(&self) -> Vec<Event> {
        self.worker.ask(|run| run.events_from(0))
    }

    /// The totals so far.
    pub fn score(&self) -> Score {
        self.worker.ask(|run| run.score())
    }

    /// A picture of the run on its map.
    pub fn svg(&self) -> String {
        self.worker.ask(|run| run.snapshot().into_svg())
    }

    /// Adds a request that is made [`now`](Self::now) or later, and gives it with its id and the service's limit
    /// on rides. Ids follow the order of release, so each request that is made after it moves up by one.
    ///
    /// # Errors
    /// If it is no trip between two sources, or is made in the past or after the last tick.
    pub fn add_request(&mut self, request: Request) -> Result<Request> {
        self.ensure_sound()?;
        let (added, ticks) =
            self.worker.ask(move |run| (run.engine.add_request(request), run.engine.ticks()));
        self.ticks = ticks;
        added.inspect(|_| self.added.push((self.tick(), request)))
    }

    /// A run of its own at the same tick, to look ahead with. It is simulated anew from the start, so the strategy
    /// need not be `Clone`, and a copy takes as long as the ticks so far did.
    ///
    /// # Errors
    /// If the strategy does not do the same again.
    pub fn copy(&self) -> Result<Self> {
        let (mut copy, mut added) = (self.with_seed(self.seed)?, self.added.iter().peekable());
        loop {
            while let Some(&(_, request)) = added.next_if(|(tick, _)| *tick == copy.tick()) {
                copy.add_request(request)?;
            }
            let (tick, Some(&digest)) = (copy.tick(), self.digests.get(copy.digests.len())) else {
                return Ok(copy);
            };
            copy.step()?;
            if copy.digests.last() != Some(&digest) {
                return Err(Error::new(
                    format!("the run cannot be copied: tick {tick} went otherwise the second time"),
                    "draw chances only from the strategy's own `random`, and keep no state outside it",
                ));
            }
        }
    }

    /// Writes the finished run to a folder, as `odtsim simulate` would. `odtsim check` and `replay` read it.
    ///
    /// # Errors
    /// If the run is not over, or the folder cannot be written.
    pub fn save(&self, out: impl AsRef<Path>) -> Result<()> {
        self.ensure_sound()?;
        let out = out.as_ref().to_owned();
        self.worker.ask(move |run| run.save(&out))
    }

    fn ensure_sound(&self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)
    }
}

/// For the Python package.
#[doc(hidden)]
impl Simulation {
    /// The same inputs, at the start of another seed's run.
    pub fn with_seed(&self, seed: u64) -> Result<Self> {
        Self::start(&self.single, seed, self.worker.while_waiting.clone())
    }

    /// False in a process that was forked from the one that started it. It can then only be copied.
    pub fn is_here(&self) -> bool {
        self.worker.is_here()
    }

    /// The tick's length, and `service.max_wait_s`.
    pub fn tick_and_wait(&self) -> (Time, Time) {
        let settings = self.single.settings();
        (settings.time.tick(), Time::from_seconds(settings.service.max_wait_s))
    }

    /// Has a task done on the run's thread. If that steps the run, only further tasks see it.
    pub fn ask<T: Send + 'static>(
        &self,
        task: impl FnOnce(&mut Session) -> T + Send + 'static,
    ) -> T {
        self.worker.ask(task)
    }
}

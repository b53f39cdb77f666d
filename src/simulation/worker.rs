//! Keeps a run on a thread of its own, and has tasks done there.
//!
//! A strategy's state need be neither `Send` nor `'static`, so it can live only on a stack. This is the stack.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::session::Session;
use crate::error::{Error, Result};
use crate::pipeline::{Single, on_threads};
use crate::sim::{self, Engine, LEAST_SHARED, Scenario};

const BETWEEN_CALLS: Duration = Duration::from_millis(50);

pub(super) type WhileWaiting = Arc<dyn Fn() + Send + Sync>;
type Task = Box<dyn FnOnce(&mut Session) + Send>;

pub(super) struct Worker {
    /// Closing the channel ends the thread.
    running: Option<(Sender<Task>, JoinHandle<()>)>,
    process: u32,
    pub while_waiting: Option<WhileWaiting>,
}

impl Worker {
    pub(super) fn start(
        single: Arc<Single>,
        seed: u64,
        while_waiting: Option<WhileWaiting>,
    ) -> Result<Self> {
        let ((tasks, given), (started, start)) = (channel(), channel());
        let work = move || {
            let (run, ready) = (single.run(seed), started.clone());
            let threads = usize::from((run.fleet_size as usize) < LEAST_SHARED);
            let served =
                on_threads(threads, || sim::contain(|| serve(&single, seed, ready, given)));
            let _ = started.send(served.map_err(|e| e.within(run)));
        };
        let thread = thread::Builder::new().spawn(work).map_err(|e| {
            Error::new(format!("cannot start a thread: {e}"), "keep fewer simulations at once")
        })?;
        let worker =
            Self { running: Some((tasks, thread)), process: std::process::id(), while_waiting };
        worker.wait_for(&start).map(|()| worker)
    }

    /// A process that was forked from the one that started it has no such thread.
    pub(super) fn is_here(&self) -> bool {
        self.process == std::process::id()
    }

    pub(super) fn ask<T: Send + 'static>(
        &self,
        task: impl FnOnce(&mut Session) -> T + Send + 'static,
    ) -> T {
        let (tasks, _) = self
            .running
            .as_ref()
            .filter(|_| self.is_here())
            .expect("a forked process needs a copy of a run");
        let (reply, answer) = channel();
        let task: Task = Box::new(move |session: &mut Session| {
            let _ = reply.send(sim::contain(|| Ok(task(session))));
        });
        let _ = tasks.send(task);
        self.wait_for(&answer).unwrap_or_else(|error| panic!("{error}"))
    }

    fn wait_for<T>(&self, answer: &Receiver<T>) -> T {
        loop {
            match answer.recv_timeout(BETWEEN_CALLS) {
                Ok(value) => return value,
                Err(RecvTimeoutError::Timeout) => self.while_waiting.iter().for_each(|call| call()),
                Err(RecvTimeoutError::Disconnected) => {
                    unreachable!("a run's thread always answers")
                }
            }
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        match self.running.take() {
            Some((tasks, thread)) if self.is_here() => {
                drop(tasks);
                let _ = thread.join();
            }
            elsewhere => std::mem::forget(elsewhere),
        }
    }
}

fn serve(
    single: &Single,
    seed: u64,
    ready: Sender<Result<()>>,
    tasks: Receiver<Task>,
) -> Result<()> {
    let requests = single.requests(seed)?;
    let first = single.scenario(&requests, seed)?;
    sim::run(&first, &single.run(seed).offered.strategy, |engine: &mut Engine| {
        let _ = ready.send(Ok(()));
        let (mut events, mut tasks) = (Vec::new(), tasks.iter().peekable());
        // The totals rest on the list of requests, so a session lasts until one is added.
        while tasks.peek().is_some() {
            let requests = engine.requests().to_vec();
            let scenario = Scenario { requests: &requests, ticks: engine.ticks(), ..first.clone() };
            let mut session = Session::new(engine, single, &scenario, &mut events);
            while let Some(task) =
                tasks.next_if(|_| session.engine.requests().len() == requests.len())
            {
                task(&mut session);
            }
        }
        Ok(())
    })
}

//! Strategies by name, each with the settings that it declares.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use serde_json::{Map, Value};

use super::control::{Drive, Made, Repositioning};
use super::decentral::{InOrder, OnThreads, Turns};
use super::{Scenario, central, decentral};
use crate::error::{Error, Result};
use crate::interface::{Agent, BadSetting, Dispatcher, Repositioner, Spreading, StrategySettings};
use crate::state::Duty;

type Start = dyn Fn(&Value, &Scenario, Repositioning, Drive) -> Result<()> + Send + Sync;
type MakeRepositioner = dyn Fn(&Value) -> Made + Send + Sync;
type Check = dyn Fn(&Value) -> std::result::Result<(), BadSetting> + Send + Sync;
type Mistyped = serde_path_to_error::Error<serde_json::Error>;

/// A strategy under the name that `sweep.strategies` knows it by, or a repositioner under the name
/// that `fleet.idle` or `charging.rule` does.
#[derive(Clone)]
pub struct Strategy {
    name: String,
    version: String,
    role: Role,
    settings: Option<Declared>,
    /// In the order in which they act.
    repositioners: Vec<(Duty, Self)>,
    takes_repositioner: bool,
}

/// A panic leaves nothing half done in these, as each run makes its own state.
#[derive(Clone)]
enum Role {
    Assigns(Option<Spreads>, Arc<AssertUnwindSafe<Box<Start>>>),
    Repositions(Arc<AssertUnwindSafe<Box<MakeRepositioner>>>),
}

/// For a strategy of agents: how they have the news spread, under these settings.
type Spreads = Arc<AssertUnwindSafe<Box<dyn Fn(&Value) -> Spreading + Send + Sync>>>;

/// The values of a [`StrategySettings`], which always read as that type.
#[derive(Clone)]
struct Declared {
    values: Value,
    read: fn(&Value) -> std::result::Result<Value, Mistyped>,
    check: Arc<AssertUnwindSafe<Box<Check>>>,
}

impl Strategy {
    /// A decentralised strategy, with an `A` in each vehicle.
    pub fn agent<A: Agent>(name: &str) -> Self {
        Self::new(name, Role::agents(InOrder, |_| A::default), None)
    }

    /// A central strategy.
    pub fn dispatcher<D: Dispatcher>(name: &str) -> Self {
        let start: fn(&Value, &Scenario, Repositioning, Drive) -> _ =
            |_, scenario, idle, drive| central::start(scenario, D::default(), idle, drive);
        Self::new(name, Role::assigns(None, start), None)
    }

    /// A way to reposition empty vehicles, which combines with any strategy.
    pub fn repositioner<R: Repositioner + Default + 'static>(name: &str) -> Self {
        Self::new(name, Role::repositions(|_| Made::ForOneThread(Box::new(R::default()))), None)
    }

    /// As [`agent`](Self::agent), where `make` builds each agent from `[strategy.NAME]`.
    pub fn agent_with<A: Agent, S: StrategySettings>(
        name: &str,
        defaults: S,
        make: impl Fn(&S) -> A + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, Role::agents_with(InOrder, make), Some(Declared::of(&defaults)))
    }

    /// As [`agent_with`](Self::agent_with), for agents that share no state. Those of a large fleet then act
    /// on several threads, with results that do not depend on how many there are.
    pub fn threaded_agent_with<A: Agent<Message: Send + Sync> + Send, S: StrategySettings>(
        name: &str,
        defaults: S,
        make: impl Fn(&S) -> A + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, Role::agents_with(OnThreads, make), Some(Declared::of(&defaults)))
    }

    /// As [`dispatcher`](Self::dispatcher), where `make` builds it from `[strategy.NAME]`.
    pub fn dispatcher_with<D: Dispatcher, S: StrategySettings>(
        name: &str,
        defaults: S,
        make: impl Fn(&S) -> D + Send + Sync + 'static,
    ) -> Self {
        let role = Role::assigns(None, move |values, scenario, idle, drive| {
            central::start(scenario, make(&typed(values)), idle, drive)
        });
        Self::new(name, role, Some(Declared::of(&defaults)))
    }

    /// As [`repositioner`](Self::repositioner), where `make` builds it from `[strategy.NAME]`.
    pub fn repositioner_with<R: Repositioner + 'static, S: StrategySettings>(
        name: &str,
        defaults: S,
        make: impl Fn(&S) -> R + Send + Sync + 'static,
    ) -> Self {
        let make = move |values: &Value| Made::ForOneThread(Box::new(make(&typed(values))));
        Self::new(name, Role::repositions(make), Some(Declared::of(&defaults)))
    }

    /// As [`repositioner_with`](Self::repositioner_with), for those that share no state. Beside a large
    /// fleet of agents they then work on several threads.
    pub fn threaded_repositioner_with<R: Repositioner + Send + 'static, S: StrategySettings>(
        name: &str,
        defaults: S,
        make: impl Fn(&S) -> R + Send + Sync + 'static,
    ) -> Self {
        let make = move |values: &Value| Made::ForAnyThread(Box::new(make(&typed(values))));
        Self::new(name, Role::repositions(make), Some(Declared::of(&defaults)))
    }

    /// For a strategy that depends on more than its program and its settings, such as a file of
    /// weights: runs that were cached under another version are not used.
    #[must_use]
    pub fn with_version(self, version: &str) -> Self {
        Self { version: version.to_owned(), ..self }
    }

    /// For the Python package, whose settings have types only at run time.
    #[doc(hidden)]
    #[must_use]
    pub fn with_check(
        mut self,
        check: impl Fn(&Value) -> std::result::Result<(), BadSetting> + Send + Sync + 'static,
    ) -> Self {
        if let Some(declared) = &mut self.settings {
            declared.check = Arc::new(AssertUnwindSafe(Box::new(check)));
        }
        self
    }

    fn new(name: &str, role: Role, settings: Option<Declared>) -> Self {
        let (name, version) = (name.to_owned(), String::new());
        Self { name, version, role, settings, repositioners: Vec::new(), takes_repositioner: true }
    }

    #[doc(hidden)]
    pub fn name(&self) -> &str {
        &self.name
    }

    #[doc(hidden)]
    pub fn version(&self) -> &str {
        &self.version
    }

    #[doc(hidden)]
    pub fn is_repositioner(&self) -> bool {
        matches!(self.role, Role::Repositions(_))
    }

    /// The keys of `[strategy.NAME]` with their values, if it has such a section.
    #[doc(hidden)]
    pub fn settings(&self) -> Option<&Value> {
        self.settings.as_ref().map(|declared| &declared.values)
    }

    /// With the `given` keys of its section changed.
    #[doc(hidden)]
    pub fn configured(&self, given: Map<String, Value>) -> std::result::Result<Self, Mistyped> {
        let mut strategy = self.clone();
        if let Some(declared) = &mut strategy.settings {
            overlay(&mut declared.values, given.into());
            declared.values = (declared.read)(&declared.values)?;
        }
        Ok(strategy)
    }

    #[doc(hidden)]
    pub fn check(&self) -> std::result::Result<(), BadSetting> {
        self.settings.iter().try_for_each(|own| (own.check)(&own.values))
    }

    #[doc(hidden)]
    pub fn with_repositioner(&self, repositioner: &Self) -> Self {
        if self.takes_repositioner { self.beside(Duty::Idle, repositioner) } else { self.clone() }
    }

    #[doc(hidden)]
    pub fn with_charging_rule(&self, rule: &Self) -> Self {
        self.beside(Duty::Charging, rule)
    }

    fn beside(&self, duty: Duty, repositioner: &Self) -> Self {
        let mut strategy = self.clone();
        strategy.repositioners.retain(|(other, _)| *other != duty);
        strategy.repositioners.push((duty, repositioner.clone()));
        strategy.repositioners.sort_by_key(|(duty, _)| *duty as u8);
        strategy
    }

    /// For a learner, which decides where to go when idle, whatever `fleet.idle` says.
    #[doc(hidden)]
    #[must_use]
    pub fn without_repositioner(self) -> Self {
        Self { takes_repositioner: false, ..self }
    }

    pub(super) fn uses_radio(&self) -> bool {
        matches!(self.role, Role::Assigns(Some(_), _))
    }

    /// It makes an agent to find out.
    pub(super) fn sends_digests(&self) -> bool {
        matches!(&self.role, Role::Assigns(Some(spreads), _) if spreads(self.values()).digests.is_some())
    }

    pub(super) fn start(&self, scenario: &Scenario, drive: Drive) -> Result<()> {
        let Role::Assigns(_, start) = &self.role else {
            let cause = format!("{:?} repositions vehicles, and assigns no requests", self.name);
            return Err(Error::new(cause, "name it in `fleet.idle`, not in `sweep.strategies`"));
        };
        let makers =
            self.repositioners.iter().map(|(duty, it)| Ok((*duty, it.make_repositioner()?)));
        let makers = makers.collect::<Result<Vec<_>>>()?;
        let makers: Vec<_> =
            makers.iter().map(|(duty, make)| (*duty, make as &dyn Fn() -> _)).collect();
        start(self.values(), scenario, &makers, drive)
    }

    fn make_repositioner(&self) -> Result<impl Fn() -> Made> {
        let Role::Repositions(make) = &self.role else {
            return Err(Error::setting("fleet.idle", &self.name, "the name of a repositioner"));
        };
        Ok(|| make(self.values()))
    }

    fn values(&self) -> &Value {
        self.settings().unwrap_or(&Value::Null)
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Strategy").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Role {
    fn agents_with<A: Agent, S: StrategySettings>(
        turns: impl Turns<A>,
        make: impl Fn(&S) -> A + Send + Sync + 'static,
    ) -> Self {
        let make = Arc::new(make);
        Self::agents(turns, move |values| {
            let (make, settings) = (make.clone(), typed(values));
            move || make(&settings)
        })
    }

    /// `maker` gives what makes each agent, for some settings.
    fn agents<A: Agent, T: Turns<A>, M: Fn() -> A>(
        _: T,
        maker: impl Fn(&Value) -> M + Clone + Send + Sync + 'static,
    ) -> Self {
        let of_one = maker.clone();
        let spreads = move |values: &Value| of_one(values)().spreading();
        Self::assigns(
            Some(Arc::new(AssertUnwindSafe(Box::new(spreads)))),
            move |values, scenario, idle, drive| {
                decentral::start::<A, T>(scenario, maker(values), idle, drive)
            },
        )
    }

    fn assigns(
        spreads: Option<Spreads>,
        start: impl Fn(&Value, &Scenario, Repositioning, Drive) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        Self::Assigns(spreads, Arc::new(AssertUnwindSafe(Box::new(start))))
    }

    fn repositions(make: impl Fn(&Value) -> Made + Send + Sync + 'static) -> Self {
        Self::Repositions(Arc::new(AssertUnwindSafe(Box::new(make))))
    }
}

impl Declared {
    fn of<S: StrategySettings>(defaults: &S) -> Self {
        Self {
            values: plain(defaults),
            read: |values| serde_path_to_error::deserialize(values).map(|read: S| plain(&read)),
            check: Arc::new(AssertUnwindSafe(Box::new(|values| typed::<S>(values).check()))),
        }
    }
}

fn plain(settings: &impl StrategySettings) -> Value {
    serde_json::to_value(settings).expect("a strategy's settings are plain data")
}

fn typed<S: StrategySettings>(values: &Value) -> S {
    S::deserialize(values).expect("a strategy's settings read back as they were written")
}

/// A table keeps the keys that are not given.
fn overlay(values: &mut Value, given: Value) {
    match (values, given) {
        (Value::Object(values), Value::Object(given)) => {
            for (key, value) in given {
                overlay(values.entry(key).or_insert(Value::Null), value);
            }
        }
        (values, given) => *values = given,
    }
}

//! Makes a Python class a strategy.

use std::sync::Arc;

use odtsim::{Agent, BadSetting, Dispatcher, Repositioner, Spreading, Strategy, StrategySettings};
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::learning::{Bid, Chooser, Design, Senses};
use crate::turn::{self, View};
use crate::vehicle::{GivenSpreading, Pickled, Vehicle};
use crate::watch::Watch;
use crate::{error, fleet};

/// What `odtsim._strategy.describe` says of a class.
#[derive(FromPyObject)]
pub(crate) struct Description {
    name: String,
    role: String,
    /// Its settings' defaults, as JSON.
    defaults: String,
    version: String,
    /// Makes an instance from settings as JSON.
    make: PyObject,
    /// For a policy: how many requests and zones it sees.
    sight: (usize, usize),
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Settings(Map<String, Value>);

impl StrategySettings for Settings {}

impl Description {
    pub(crate) fn into_strategy(self, watch: &Arc<Watch>) -> PyResult<Strategy> {
        let Self { name, role, defaults, version, make, sight } = self;
        let defaults: Map<String, Value> = serde_json::from_str(&defaults).map_err(error)?;
        let watch = watch.clone();
        let instance = move |settings: &Settings| {
            let json = Value::Object(settings.0.clone()).to_string();
            Instance {
                object: Some(watch.call(|py| make.call1(py, (json,)))),
                watch: watch.clone(),
            }
        };
        let settings = Settings(defaults.clone());
        let strategy = match role.as_str() {
            "agent" => Strategy::agent_with(&name, settings, instance),
            "dispatcher" => Strategy::dispatcher_with(&name, settings, instance),
            "policy" => Design::new(sight).strategy(&name, settings, instance),
            _ => Strategy::repositioner_with(&name, settings, instance),
        };
        Ok(strategy.with_version(&version).with_check(move |values| check_types(&defaults, values)))
    }
}

/// A setting has the type of its default.
fn check_types(defaults: &Map<String, Value>, values: &Value) -> Result<(), BadSetting> {
    defaults.iter().try_for_each(|(key, default)| {
        let value = &values[key];
        let (fits, wanted) = match default {
            Value::Bool(_) => (value.is_boolean(), "true or false"),
            Value::Number(number) if number.is_f64() => (value.is_number(), "a number"),
            Value::Number(_) => (value.is_i64(), "a whole number"),
            Value::String(_) => (value.is_string(), "text"),
            Value::Array(_) => (value.is_array(), "a list, between [ and ]"),
            Value::Null | Value::Object(_) => return Ok(()),
        };
        if fits { Ok(()) } else { Err(BadSetting::new(key, value, wanted)) }
    })
}

/// The engine never makes the default one, which the traits ask for.
#[derive(Default)]
struct Instance {
    object: Option<PyObject>,
    watch: Arc<Watch>,
}

impl Instance {
    fn object(&self) -> &PyObject {
        self.object.as_ref().expect("it was made from settings")
    }

    fn with<T>(&self, call: impl FnOnce(&Bound<PyAny>) -> PyResult<T>) -> T {
        self.watch.call(|py| call(self.object().bind(py)))
    }
}

impl Agent for Instance {
    type Message = Pickled;
    const ROUNDS: u32 = 1;

    fn rounds(&self) -> u32 {
        self.with(|agent| agent.getattr("rounds")?.extract::<u8>()).into()
    }

    fn spreading(&self) -> Spreading {
        self.with(|agent| agent.call_method0("news_spreading")?.extract::<GivenSpreading>()).into()
    }

    fn act(&mut self, round: u32, vehicle: &mut odtsim::Vehicle<'_, Pickled>) {
        turn::during(View::Vehicle(vehicle, self.object()), || {
            self.with(|agent| {
                agent.call_method1(pyo3::intern!(agent.py(), "act"), (round, Vehicle)).map(drop)
            });
        });
    }
}

impl Dispatcher for Instance {
    fn dispatch(&mut self, fleet: &mut odtsim::Fleet<'_>) {
        turn::during(View::Fleet(fleet), || {
            self.with(|dispatcher| dispatcher.call_method1("dispatch", (fleet::Fleet,)).map(drop));
        });
    }
}

impl Repositioner for Instance {
    fn reposition(&mut self, situation: &mut odtsim::Situation<'_>) {
        turn::during(View::Situation(situation), || {
            self.with(|own| own.call_method1("reposition", (fleet::Situation,)).map(drop));
        });
    }
}

impl Chooser for Instance {
    fn choose(&mut self, senses: &Senses, vehicle: &mut odtsim::Vehicle<'_, Bid>) -> usize {
        let (mut seen, chance) = (Default::default(), vehicle.random());
        senses.observe(vehicle, &mut seen);
        self.with(|policy| {
            let (values, mask) = seen.arrays(policy.py());
            policy.call_method1("_choose", (values, mask, chance))?.extract()
        })
    }
}

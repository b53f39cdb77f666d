//! Lays a pipeline over its bases and `--set` over that, and crosses its variants and axes into scenarios.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;
use toml::{Table, Value};

use crate::analysis::{latin_hypercube, setting};
use crate::error::{Error, Result, ensure_within};
use crate::pipeline::Source;
use crate::settings::{
    Entries, Needs, PipelineSettings, Strategies, below, ensure_distinct, expand_lists, is_default,
    spelt_out,
};

const AXES: &str = "sweep.axes";
const SAMPLE: &str = "sweep.sample";
const VARIANTS: &str = "sweep.variants";
/// Each file's metadata holds the settings of them all.
const MOST_SCENARIOS: usize = 2000;
/// These hold for the whole pipeline, so no scenario can have its own.
const SHARED_SECTIONS: [&str; 3] = ["bound", "output", "report"];

pub(crate) struct Sweep {
    /// Before any variant or axis.
    pub settings: PipelineSettings,
    /// The same, with the axes and the variants listed.
    pub json: serde_json::Value,
    /// By variant, then by each axis in turn.
    pub scenarios: Vec<Arc<Combination>>,
    needs: Needs,
}

/// The settings of a scenario.
pub(crate) struct Combination {
    pub variant: Option<String>,
    pub axes: Vec<(String, serde_json::Value)>,
    pub settings: PipelineSettings,
    /// The `KEY=VALUE` that its variant and the axes give it.
    own: Vec<String>,
}

/// A pipeline, before its keys and values are checked.
struct Draft<'a> {
    strategies: &'a Strategies,
    base: Entries,
    axes: Entries,
    variants: Vec<(String, Entries)>,
    needs: Needs,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Variant {
    name: String,
    #[serde(default)]
    set: Table,
}

impl Sweep {
    /// `defaults` and `assignments` are the `KEY=VALUE` that go under the pipeline, and over it.
    pub(crate) fn new(
        defaults: &[String],
        source: &Source,
        assignments: &[String],
        strategies: &Strategies,
    ) -> Result<Self> {
        let mut draft = Draft {
            strategies,
            base: Entries::default(),
            axes: Entries::default(),
            variants: Vec::new(),
            needs: Needs::default(),
        };
        draft.assign("--default", defaults)?;
        for layer in &source.layers {
            let applied = Entries::of(layer.table.clone()).and_then(|entries| {
                draft.make_way_for(&entries);
                draft.apply(entries, layer.folder())
            });
            applied.map_err(|e| e.within(layer.path.display()))?;
        }
        let given = assignments.iter().filter_map(|assignment| Entries::parse(assignment).ok());
        given.for_each(|entries| draft.make_way_for(&entries));
        draft.assign("--set", assignments)?;
        let (settings, axes) = (PipelineSettings::read(&draft.base, strategies)?, draft.axes()?);
        let scenarios = draft.scenarios(&axes, settings.sweep.sample)?;
        let mut json = settings.to_json();
        json["sweep"]["axes"] = axes.iter().map(|&(key, values)| (key, json!(values))).collect();
        let variant = |(name, set): &(String, Entries)| {
            let set: serde_json::Value = set.iter().map(|(key, v)| (key, json!(v))).collect();
            json!({ "name": name, "set": set })
        };
        json["sweep"]["variants"] = draft.variants.iter().map(variant).collect();
        Ok(Self { settings, json, scenarios, needs: draft.needs })
    }

    /// Fails if a file of `[needs]` is lacking.
    pub(crate) fn ensure_needs_met(&self) -> Result<()> {
        self.scenarios.iter().try_for_each(|scenario| self.needs.ensure_met(&scenario.settings))
    }
}

impl Combination {
    /// Says in which scenario an error arose, if the sweep has several.
    pub(crate) fn blame(&self, error: Error) -> Error {
        match self.name() {
            name if name.is_empty() => error,
            name => error.within(name),
        }
    }

    /// The `KEY=VALUE` that narrow the sweep to one run of this scenario.
    pub(crate) fn only(&self, strategy: &str, fleet_size: u32, seed: u64) -> Vec<String> {
        let cleared = [VARIANTS, AXES, SAMPLE].into_iter().filter(|_| !self.name().is_empty());
        let run = [
            format!("sweep.strategies=[{}]", Value::from(strategy)),
            format!("sweep.fleet_sizes=[{fleet_size}]"),
            format!("sweep.seeds=[{seed}]"),
        ];
        cleared.map(|key| format!("{key}=")).chain(self.own.clone()).chain(run).collect()
    }

    /// Empty for the one scenario of a plain sweep.
    pub(crate) fn name(&self) -> String {
        let variant = self.variant.iter().map(|name| format!("variant {name:?}"));
        let axes = self.axes.iter().map(|(key, value)| format!("{key} = {value}"));
        variant.chain(axes).collect::<Vec<_>>().join(", ")
    }
}

type Axis<'a> = (&'a str, &'a [Value]);

impl Draft<'_> {
    fn assign(&mut self, flag: &str, assignments: &[String]) -> Result<()> {
        assignments.iter().try_for_each(|assignment| {
            Entries::parse(assignment)
                .and_then(|entries| self.apply(entries, "".as_ref()))
                .map_err(|e| e.within(format!("{flag} {assignment:.200}")))
        })
    }

    /// Whoever names the seeds wants the verdict on those.
    fn make_way_for(&mut self, entries: &Entries) {
        if entries.has("sweep.seeds") {
            self.base.take("sweep.verdict_seeds");
        }
    }

    /// Lays `entries`, whose paths are relative to `folder`, over what is there.
    fn apply(&mut self, mut entries: Entries, folder: &std::path::Path) -> Result<()> {
        self.needs.take_from(&mut entries)?;
        if entries.has(VARIANTS) {
            self.variants = entries
                .take(VARIANTS)
                .map_or(Ok(Vec::new()), |list| read_variants(list, self.strategies))?;
            self.variants.iter_mut().try_for_each(|(_, set)| set.anchor_paths(folder))?;
        }
        if entries.has(AXES) {
            if let Some(value) = entries.take(AXES) {
                return Err(Error::setting(
                    AXES,
                    value,
                    "a table such as { radio.loss = [0, 0.5] }",
                ));
            }
            self.axes = Entries::default();
        }
        let mut axes = entries.take_below(AXES);
        axes.anchor_paths(folder)?;
        entries.anchor_paths(folder)?;
        expand_lists(&mut entries)?;
        PipelineSettings::read(&entries, self.strategies)?;
        for (key, value) in entries.iter() {
            if self.axes.has(key) {
                self.axes.set(key, vec![value.clone()].into());
            }
        }
        for (axis, _) in self.axes.iter().filter(|(_, values)| !is_default(values)) {
            if let Some(key) = spelt_out(axis).find(|key| entries.has(key)) {
                let cause = format!("`{key}` cannot be set, since the axis `{axis}` varies it");
                return Err(Error::new(cause, format!("set `{axis}`, or remove that axis")));
            }
        }
        self.base.overlay(&entries);
        self.axes.overlay(&axes);
        Ok(())
    }

    fn axes(&self) -> Result<Vec<Axis<'_>>> {
        let axes = self.axes.iter().filter(|(_, values)| !is_default(values));
        axes.map(|(key, values)| {
            let name = format!("{AXES}.{key}");
            let list = values.as_array().ok_or_else(|| Error::setting(&name, values, "a list"))?;
            if below(key, "sweep").is_some() {
                let remedy = format!("`{key}` is a list already: set it directly");
                return Err(Error::new(format!("`{key}` cannot be an axis"), remedy));
            }
            ensure_may_vary(key)?;
            let number = |value: &Value| value.as_float().or(value.as_integer().map(|n| n as f64));
            let text = |value: &Value| number(value).map_or(value.to_string(), |n| n.to_string());
            ensure_distinct(&name, list.iter().map(text))?;
            let sets_it = |set: &Entries| set.has(key) || spelt_out(key).any(|key| set.has(&key));
            if let Some((variant, _)) = self.variants.iter().find(|(_, set)| sets_it(set)) {
                return Err(Error::new(
                    format!("`{key}` is an axis, and variant {variant:?} sets it too"),
                    "vary it in one of the two ways",
                ));
            }
            Ok((key, list.as_slice()))
        })
        .collect()
    }

    fn scenarios(&self, axes: &[Axis], sample: Option<usize>) -> Result<Vec<Arc<Combination>>> {
        ensure_within(SAMPLE, sample.unwrap_or(1), 1..=MOST_SCENARIOS)?;
        let lengths: Vec<_> = axes.iter().map(|(_, values)| values.len()).collect();
        let crossed = lengths.iter().copied().fold(1, usize::saturating_mul);
        let (sample, variants) =
            (sample.filter(|&count| count < crossed), self.variants.len().max(1));
        let count = sample.unwrap_or(crossed).saturating_mul(variants);
        if count > MOST_SCENARIOS {
            return Err(Error::new(
                format!(
                    "the axes and variants make {count} scenarios; the limit is {MOST_SCENARIOS}"
                ),
                "use fewer values in `sweep.axes`, set `sweep.sample`, or split the sweep into several pipelines",
            ));
        }
        let points = match sample {
            Some(count) => latin_hypercube(&lengths, count),
            None => all_points(&lengths),
        };
        let of_variant = |variant| {
            points.iter().map(move |point| self.scenario(variant, point, axes).map(Arc::new))
        };
        (0..variants).flat_map(of_variant).collect()
    }

    fn scenario(&self, variant: usize, point: &[usize], axes: &[Axis]) -> Result<Combination> {
        let (mut entries, mut own) = (self.base.clone(), Vec::new());
        let mut overlay = |set: &Entries| {
            entries.overlay(set);
            // One by one, a shorthand must come before the longer key that wins over it.
            let mut all: Vec<_> = set.iter().collect();
            all.sort_by_key(|(key, _)| key.matches('.').count());
            own.extend(all.into_iter().map(|(key, value)| format!("{key}={value}")));
        };
        let variant = self.variants.get(variant).map(|(name, set)| {
            overlay(set);
            name.clone()
        });
        let mut values_here = Entries::default();
        for ((key, values), &place) in axes.iter().zip(point).rev() {
            values_here.set(key, values[place].clone());
        }
        overlay(&values_here);
        let settings = PipelineSettings::read(&entries, self.strategies)
            .map_err(|e| e.within(format!("`{AXES}`")))?;
        let json = settings.to_json();
        let axes =
            axes.iter().map(|&(key, _)| (key.to_owned(), setting(&json, key).clone())).collect();
        let combination = Combination { variant, axes, settings, own };
        combination.settings.validate(self.strategies).map_err(|e| combination.blame(e))?;
        Ok(combination)
    }
}

/// Each as a place in every axis. The last axis changes fastest.
fn all_points(lengths: &[usize]) -> Vec<Vec<usize>> {
    lengths.iter().fold(vec![Vec::new()], |points, &length| {
        let longer =
            |point: Vec<usize>| (0..length).map(move |place| [&point[..], &[place]].concat());
        points.into_iter().flat_map(longer).collect()
    })
}

fn read_variants(list: Value, strategies: &Strategies) -> Result<Vec<(String, Entries)>> {
    let variants = Vec::<Variant>::deserialize(list).map_err(|error| {
        Error::new(
            format!("`{VARIANTS}`: {}", error.message()),
            "give each [[sweep.variants]] a `name` and a table such as set = { radio.loss = 0.5 }",
        )
    })?;
    if !variants.is_empty() {
        ensure_distinct(VARIANTS, variants.iter().map(|variant| &variant.name))?;
    }
    let read = |set| {
        let mut set = Entries::of(set)?;
        expand_lists(&mut set)?;
        PipelineSettings::read(&set, strategies)?;
        set.iter().try_for_each(|(key, _)| ensure_may_vary(key))?;
        Ok(set)
    };
    let named = variants.into_iter().map(|Variant { name, set }| {
        let set = read(set).map_err(|e: Error| e.within(format!("variant {name:?}")))?;
        Ok((name, set))
    });
    named.collect()
}

fn ensure_may_vary(key: &str) -> Result<()> {
    let is_shared = |section: &&str| key == SAMPLE || SHARED_SECTIONS.contains(section);
    match key.split('.').next().filter(is_shared) {
        Some(section) => Err(Error::new(
            format!("`{key}` cannot differ between the scenarios of a sweep"),
            format!("set it once, in [{section}]"),
        )),
        None => Ok(()),
    }
}

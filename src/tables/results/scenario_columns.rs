//! The axes and variants of a sweep as typed columns.

use std::sync::Arc;

use arrow_array::{Array, ArrayRef, BooleanArray, Float64Array, Int64Array, StringArray};
use serde_json::Value;

use crate::store::Scenario;

/// The columns that tell scenarios apart, each with a value for each of `scenarios`.
pub fn scenario_columns(scenarios: &[&Scenario]) -> Vec<(String, ArrayRef)> {
    let variants: StringArray = scenarios.iter().map(|s| s.variant.as_deref()).collect();
    let variant = (variants.null_count() < variants.len())
        .then(|| ("variant".to_owned(), Arc::new(variants) as ArrayRef));
    let keys = scenarios.iter().take(1).flat_map(|first| &first.axes).enumerate();
    let axes = keys.map(|(index, (key, _))| {
        let values: Vec<_> = scenarios.iter().map(|scenario| &scenario.axes[index].1).collect();
        (key.replace('.', "_"), narrowest_column(&values))
    });
    variant.into_iter().chain(axes).collect()
}

fn narrowest_column(values: &[&Value]) -> ArrayRef {
    fn typed<T, A>(values: &[&Value], read: fn(&Value) -> Option<T>) -> Option<ArrayRef>
    where
        A: Array + FromIterator<Option<T>> + 'static,
    {
        let cell =
            |value: &&Value| if value.is_null() { Some(None) } else { read(value).map(Some) };
        Some(Arc::new(values.iter().map(cell).collect::<Option<A>>()?))
    }
    let text = |value: &&Value| match value {
        Value::Null => None,
        Value::String(text) => Some(text.clone()),
        other => Some(other.to_string()),
    };
    typed::<_, BooleanArray>(values, Value::as_bool)
        .or_else(|| typed::<_, Int64Array>(values, Value::as_i64))
        .or_else(|| typed::<_, Float64Array>(values, Value::as_f64))
        .unwrap_or_else(|| Arc::new(values.iter().map(text).collect::<StringArray>()))
}

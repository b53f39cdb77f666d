//! Whether a column's dates have the day or the month first.

use super::{Column, DateOrder, Moment, Table};
use crate::error::Result;

impl Table {
    /// The order that a column's dates prove, as 25/01/2024 does. Where the order matters and they
    /// prove neither or both, the error asks for the setting `key`.
    pub fn date_order(&self, column: Column, key: &str) -> Result<DateOrder> {
        let (mut day_first, mut month_first, mut either) = (None, None, None);
        let starts_with_year =
            |text: &str| text.bytes().take_while(u8::is_ascii_digit).count() >= 4;
        for row in self.rows().filter(|row| !starts_with_year(row.text(column))) {
            let read = |order| Moment::parse(row.text(column), order);
            match (read(DateOrder::DayFirst), read(DateOrder::MonthFirst)) {
                (Some(_), None) => day_first = day_first.or(Some(row)),
                (None, Some(_)) => month_first = month_first.or(Some(row)),
                (a, b) if a != b => either = either.or(Some(row)),
                _ => {}
            }
        }
        let remedy = format!(
            "set `{key}` to \"day_first\" or \"month_first\", or write dates as 2024-01-31"
        );
        match (day_first, month_first, either) {
            (Some(day), Some(month), _) => Err(day.error(
                format!(
                    "{} has the day first, but line {} has the month first",
                    day.quote(column),
                    month.line()
                ),
                remedy,
            )),
            (None, None, Some(row)) => Err(row.error(
                format!("{} is ambiguous: the day or the month may come first", row.quote(column)),
                remedy,
            )),
            (None, Some(_), _) => Ok(DateOrder::MonthFirst),
            _ => Ok(DateOrder::DayFirst),
        }
    }
}

//! Reads text and tables as people save them. Every input file but the map is decoded here.

mod arrays;
mod columnar;
mod date_order;
mod dates;
mod delimited;
mod formats;
mod layout;
mod numbers;
mod open;
mod parts;
mod reading;
mod row;
mod sheets;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod time_zone;

pub(crate) use dates::{DateOrder, Moment};
pub(crate) use parts::Parts;
pub(crate) use reading::Reading;
pub(crate) use row::Row;
pub(crate) use table::{Column, Table, letters, same_name};
pub(crate) use text::read_text;
pub(crate) use time_zone::TimeZone;

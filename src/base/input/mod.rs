//! Reads text and tables as people save them. Every input file but the map is decoded here.

mod arrays;
mod columnar;
mod date_order;
mod dates;
mod delimited;
pub mod files;
mod formats;
mod layout;
mod matsim;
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
pub mod xml;

pub use dates::{DateOrder, Moment};
pub use matsim::NamedCrs;
pub use numbers::narrow;
pub use parts::Parts;
pub use reading::Reading;
pub use row::Row;
pub use table::{Column, Table, letters, same_name};
pub(crate) use text::read_bytes;
pub use text::read_text;
pub use time_zone::TimeZone;

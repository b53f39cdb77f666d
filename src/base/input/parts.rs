//! Users' Parquet, as one file or as a folder of parts: which columns and how many rows there are.

use std::fmt::Display;
use std::fs;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use arrow_schema::{DataType, Schema};
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions};
use parquet::arrow::{ArrowSchemaConverter, parquet_to_arrow_schema};
use serde_json::Value;

use super::table::Format;
use super::{Column, TimeZone, files};
use crate::error::{Error, Result};

const MOST_ROWS: u64 = i32::MAX as u64;
/// A link to a folder above would otherwise be followed for ever.
const MOST_LEVELS: usize = 8;

#[derive(Debug)]
pub struct Parts {
    pub(super) name: String,
    /// The columns of all the parts.
    pub(super) header: Vec<String>,
    pub(super) format: Format,
    pub(super) parts: Vec<Part>,
    rows: u64,
}

#[derive(Debug)]
pub(super) struct Part {
    pub(super) path: PathBuf,
    pub(super) metadata: ArrowReaderMetadata,
    /// For each of its fields, its column and the type that the writer meant.
    pub(super) fields: Vec<(Column, DataType)>,
    /// What folders named `key=value` say of all its rows.
    pub(super) constants: Vec<(Column, String)>,
}

impl Parts {
    /// `None` if `path` is a file of another format.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        // Looking into a pipe would use up its first bytes.
        if !path.is_dir() && !is_parquet(path) {
            return Ok(None);
        }
        let paths =
            if path.is_dir() { parts_below(path, MOST_LEVELS)? } else { vec![path.to_owned()] };
        let name = path.display().to_string();
        if !paths.iter().any(|path| is_parquet(path)) {
            let cause = format!("{name} is a folder with no Parquet file");
            return Err(Error::new(cause, "name one file, or a folder of Parquet parts"));
        }
        let fact = if path.is_dir() {
            format!("{} Parquet parts", paths.len())
        } else {
            "Parquet".to_owned()
        };
        let format = Format { facts: vec![("format", fact)], ..Format::default() };
        let mut parts = Self { name, header: Vec::new(), format, parts: Vec::new(), rows: 0 };
        for part in &paths {
            guarded(|| parts.add(part, path)).map_err(|e| e.within(part.display()))?;
        }
        Ok(Some(parts))
    }

    fn add(&mut self, path: &Path, root: &Path) -> Result<()> {
        if !is_parquet(path) {
            return Err(Error::new(
                "the file is not Parquet",
                "move it out of the folder of parts",
            ));
        }
        let file = files::open(path)?;
        // Without Arrow's own schema, dictionaries and other layouts come out as plain types.
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let metadata = ArrowReaderMetadata::load(&file, options).map_err(damaged)?;
        let about = metadata.metadata().file_metadata();
        self.rows += u64::try_from(about.num_rows()).map_err(damaged)?;
        if self.rows > MOST_ROWS {
            return Err(Error::new(
                format!("there are more than {MOST_ROWS} rows"),
                "use fewer parts",
            ));
        }
        let geo = about.key_value_metadata().into_iter().flatten().find(|pair| pair.key == "geo");
        for (name, system) in geo.and_then(|pair| systems(pair.value.as_ref()?)).unwrap_or_default()
        {
            if self.format.systems.iter().any(|known| known.0 == name && known.1 != system) {
                let cause = "its coordinate system differs from that of the parts before it";
                return Err(Error::new(cause, "save all the parts in one system"));
            }
            self.format.systems.push((name, system));
        }
        let mut fields: Vec<(Column, DataType)> = Vec::new();
        for field in
            meant_schema(&metadata).unwrap_or_else(|| (**metadata.schema()).clone()).fields()
        {
            let column = self.column(field.name(), |column| fields.iter().all(|f| f.0 != column));
            if let DataType::Timestamp(_, Some(zone)) = field.data_type() {
                self.format.time_zones.extend(TimeZone::parse(zone).map(|zone| (column, zone)));
            }
            fields.push((column, field.data_type().clone()));
        }
        let folders = path.strip_prefix(root).ok().and_then(Path::parent).into_iter().flatten();
        let pairs = folders.filter_map(|folder| folder.to_str()?.split_once('='));
        let constants =
            pairs.map(|(key, value)| (self.column(key, |_| true), value.to_owned())).collect();
        self.parts.push(Part { path: path.to_owned(), metadata, fields, constants });
        Ok(())
    }

    /// A free column of this name, which is added if there is none.
    fn column(&mut self, name: &str, is_free: impl Fn(Column) -> bool) -> Column {
        let mut columns = (0..self.header.len()).map(Column);
        columns.find(|&c| self.header[c.0].eq_ignore_ascii_case(name) && is_free(c)).unwrap_or_else(
            || {
                self.header.push(name.to_owned());
                Column(self.header.len() - 1)
            },
        )
    }

    pub fn rows(&self) -> u32 {
        self.rows as u32
    }
}

/// The types that Arrow's own schema gives, with their time zones. The library drops the zone of a
/// timestamp that was stored in another unit, unless it is shown a plain number in its place.
fn meant_schema(metadata: &ArrowReaderMetadata) -> Option<Schema> {
    let stored = metadata.schema().fields();
    let plain = stored.iter().map(|field| match field.data_type() {
        DataType::Timestamp(_, Some(_)) => (**field).clone().with_data_type(DataType::Int64),
        _ => (**field).clone(),
    });
    let plain =
        ArrowSchemaConverter::new().convert(&Schema::new(plain.collect::<Vec<_>>())).ok()?;
    let pairs = metadata.metadata().file_metadata().key_value_metadata()?;
    let has_schema = pairs.iter().any(|pair| pair.key == parquet::arrow::ARROW_SCHEMA_META_KEY);
    parquet_to_arrow_schema(&plain, Some(pairs))
        .ok()
        .filter(|meant| has_schema && meant.fields().len() == stored.len())
}

/// The coordinate system of each column in GeoParquet's `geo` entry. No `crs` means degrees, and a
/// null one means that nobody knows.
fn systems(geo: &str) -> Option<Vec<(String, String)>> {
    let system = |column: &Value| match column.get("crs") {
        None => Some("EPSG:4326".to_owned()),
        Some(Value::Null) => None,
        Some(Value::String(text)) => Some(text.clone()),
        Some(crs) => Some(crs["id"]["authority"].as_str().map_or_else(
            || crs.to_string(),
            |authority| format!("{authority}:{}", crs["id"]["code"]).replace('"', ""),
        )),
    };
    let geo: Value = serde_json::from_str(geo).ok()?;
    let columns = geo["columns"].as_object()?.iter();
    Some(columns.filter_map(|(name, column)| Some((name.clone(), system(column)?))).collect())
}

/// In order, without the `_SUCCESS` and `.crc` files that Spark leaves.
fn parts_below(folder: &Path, levels: usize) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).map_err(|e| Error::io("read", folder, &e))? {
        let entry = entry.map_err(|e| Error::io("read", folder, &e))?;
        match entry.path() {
            _ if entry.file_name().to_string_lossy().starts_with(['.', '_']) => {}
            path if path.is_dir() && levels > 0 => paths.extend(parts_below(&path, levels - 1)?),
            path => paths.push(path),
        }
    }
    paths.sort();
    Ok(paths)
}

fn is_parquet(path: &Path) -> bool {
    let mut magic = [0; 4];
    path.is_file()
        && files::open(path).is_ok_and(|mut file| file.read_exact(&mut magic).is_ok())
        && magic == *b"PAR1"
}

/// The decoder trusts some of the lengths that a file states, and panics if they are wrong.
pub(super) fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(damaged("a page does not match its description")))
}

pub(super) fn damaged(why: impl Display) -> Error {
    Error::new(
        format!("the Parquet file is cut short, damaged or of an unsupported kind: {why}"),
        "copy it again, or save it with snappy or zstd compression",
    )
}

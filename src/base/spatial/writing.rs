//! Writes GeoJSON.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use geojson::{Feature, FeatureWriter};

use crate::error::{Error, Result};
use crate::store::AtomicFile;

pub fn write_geojson(
    path: &Path,
    credit: &str,
    features: &mut dyn Iterator<Item = Feature>,
) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    write_collection(&mut file, credit, features).map_err(|error| {
        let error = match error {
            geojson::Error::Io(error) => error,
            geojson::Error::MalformedGeoJson(error) => error.into(),
            other => io::Error::other(other.to_string()),
        };
        Error::io("write", path, &error)
    })?;
    file.commit()
}

fn write_collection(
    out: impl Write,
    credit: &str,
    features: impl Iterator<Item = Feature>,
) -> geojson::Result<()> {
    let mut writer = FeatureWriter::from_writer(BufWriter::with_capacity(1 << 16, out));
    writer.write_foreign_member("attribution", credit)?;
    for feature in features {
        writer.write_feature(&feature)?;
    }
    writer.finish()?;
    writer.flush()
}

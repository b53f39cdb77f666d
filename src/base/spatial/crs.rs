//! Coordinate reference systems, and the way from their coordinates to WGS 84.

use std::fmt;
use std::sync::{Arc, LazyLock};

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::{LonLat, MEAN_RADIUS_M, prj};
use crate::error::{Error, Result};
use crate::input::letters;

const EQUATORIAL_RADIUS_M: f64 = 6_378_137.0;
/// Coordinates that project back to farther than this from themselves are outside the projection.
const ROUND_TRIP_M: f64 = 10.0;

static WGS_84: LazyLock<Proj> = LazyLock::new(|| degrees_on("+datum=WGS84"));

#[derive(Clone, Debug)]
pub struct Crs {
    name: String,
    system: System,
}

#[derive(Clone, Debug)]
enum System {
    /// On WGS 84, or on a datum within a metre or two of it.
    Degrees,
    /// Metres on a plane that is tied to no place. Its origin is laid at longitude 0 on the equator.
    Local {
        origin: (f64, f64),
    },
    Other(Arc<Proj>),
}

impl Crs {
    pub fn degrees() -> Self {
        Self { name: "WGS 84".to_owned(), system: System::Degrees }
    }

    pub fn local() -> Self {
        Self { name: "a local plane".to_owned(), system: System::Local { origin: (0.0, 0.0) } }
    }

    /// From an EPSG code, a PROJ string, well-known text as in a `.prj` file, or "local".
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        if text.starts_with("+proj") {
            return Self::new(text, Proj::from_proj_string(text));
        }
        if text.contains('[') {
            let prj::Definition { name, code, proj_string } = prj::parse(text).map_err(unknown)?;
            return code.and_then(|code| Self::from_code(code).ok()).map_or_else(
                || Self::new(&name, Proj::from_proj_string(&proj_string.map_err(unknown)?)),
                Ok,
            );
        }
        // The code comes last in "urn:ogc:def:crs:EPSG::2154" and "+init=epsg:2154" too.
        let (before, last) = text.rsplit_once([':', '/', ' ']).unwrap_or(("epsg", text));
        match (letters(text).as_str(), last.parse()) {
            ("local", _) => Ok(Self::local()),
            (name, _) if name == "wgs84" || name.ends_with("crs84") => Ok(Self::degrees()),
            (_, Ok(code)) if letters(before).contains("epsg") => Self::from_code(code),
            _ => Err(unknown(format!(
                "{:?} is no EPSG code",
                text.chars().take(60).collect::<String>()
            ))),
        }
    }

    fn from_code(code: u32) -> Result<Self> {
        let name = format!("EPSG:{code}");
        match u16::try_from(code).map(Proj::from_epsg_code) {
            Ok(Err(proj4rs::errors::Error::ProjectionNotFound)) | Err(_) => {
                Err(unknown(format!("{name} is not in odtsim's list")))
            }
            Ok(proj) => Self::new(&name, proj),
        }
    }

    fn new(name: &str, proj: proj4rs::errors::Result<Proj>) -> Result<Self> {
        let proj = proj.map_err(|e| unknown(format!("{name}: {e}")))?;
        // Angles from Paris are in grads, which a PROJ string does not say.
        if proj.is_geocent()
            || !proj.has_inverse()
            || proj.is_latlong() && proj.from_greenwich() != 0.0
        {
            return Err(unknown(format!(
                "{name} is neither a map projection nor degrees from Greenwich"
            )));
        }
        let is_wgs_84 = proj.is_latlong() && has_modern_ellipsoid(&proj) && !shifts_datum(&proj);
        let system = if is_wgs_84 { System::Degrees } else { System::Other(Arc::new(proj)) };
        Ok(Self { name: name.to_owned(), system })
    }

    /// Moves the origin of a local plane, which is true to scale only near it.
    pub fn with_origin(mut self, x: f64, y: f64) -> Self {
        if let System::Local { origin } = &mut self.system {
            *origin = (x, y);
        }
        self
    }

    pub fn is_degrees(&self) -> bool {
        match &self.system {
            System::Degrees => true,
            System::Local { .. } => false,
            System::Other(proj) => proj.is_latlong(),
        }
    }

    pub fn is_local(&self) -> bool {
        matches!(self.system, System::Local { .. })
    }

    /// `x` is the easting or the longitude. `None` if the coordinates cannot be of this system.
    pub fn place(&self, x: f64, y: f64) -> Option<LonLat> {
        let (lon, lat) = match &self.system {
            System::Degrees => (x, y),
            System::Local { origin } => (
                ((x - origin.0) / MEAN_RADIUS_M).to_degrees(),
                ((y - origin.1) / MEAN_RADIUS_M).to_degrees(),
            ),
            System::Other(proj) => {
                let (lon, lat) = to_wgs_84(proj, x, y)?;
                (lon.to_degrees(), lat.to_degrees())
            }
        };
        (lon.abs() <= 180.0 && lat.abs() <= 90.0).then_some(LonLat { lon, lat })
    }
}

/// The name and the unit.
impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, in ", self.name)?;
        let System::Other(proj) = &self.system else {
            return f.write_str(if self.is_local() { "metres" } else { "degrees" });
        };
        match proj.to_meter() {
            _ if proj.is_latlong() => write!(f, "degrees")?,
            1.0 => write!(f, "metres")?,
            metres if (metres - 0.3048).abs() < 1e-5 => write!(f, "feet")?,
            metres => write!(f, "units of {metres} m")?,
        }
        if !has_modern_ellipsoid(proj) && !shifts_datum(proj) {
            write!(
                f,
                " (no shift to WGS 84 is known, so places may be off by hundreds of metres)"
            )?;
        }
        Ok(())
    }
}

/// In radians.
fn to_wgs_84(proj: &Proj, x: f64, y: f64) -> Option<(f64, f64)> {
    if proj.is_latlong() {
        (x.abs() <= 180.0 && y.abs() <= 90.0).then_some(())?;
        return transform_xy(proj, &WGS_84, x.to_radians(), y.to_radians()).ok();
    }
    (x.is_finite() && y.is_finite()).then_some(())?;
    let (lon, lat) = transform_xy(proj, &WGS_84, x, y).ok()?;
    let (back_x, back_y) = transform_xy(&WGS_84, proj, lon, lat).ok()?;
    ((back_x - x).hypot(back_y - y) * proj.to_meter() < ROUND_TRIP_M).then_some((lon, lat))
}

fn has_modern_ellipsoid(proj: &Proj) -> bool {
    proj.ellipse_parameters().0 == EQUATORIAL_RADIUS_M
}

/// Whether the datum moves the origin by more than a few metres. proj4rs applies no shift to a
/// target without a datum, which gives the place to compare with.
fn shifts_datum(proj: &Proj) -> bool {
    let (x, y) = (proj.false_easting() / proj.to_meter(), proj.false_northing() / proj.to_meter());
    let to = |target: &Proj| transform_xy(proj, target, x, y).ok();
    let both = to(&WGS_84).zip(to(&degrees_on("+ellps=WGS84")));
    both.is_some_and(|(a, b)| (a.0 - b.0).hypot(a.1 - b.1) * MEAN_RADIUS_M > 3.0)
}

fn degrees_on(datum: &str) -> Proj {
    Proj::from_proj_string(&format!("+proj=longlat {datum}")).expect("a valid definition")
}

fn unknown(why: String) -> Error {
    Error::new(
        format!("the coordinate system is not one that odtsim knows: {why}"),
        "give an EPSG code such as EPSG:32632, a PROJ string, or \"local\" for metres on any \
         plane; or convert the file with `ogr2ogr -t_srs EPSG:4326`",
    )
}

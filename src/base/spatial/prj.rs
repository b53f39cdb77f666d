//! From a coordinate system's well-known text (WKT), as in a `.prj` file, to a PROJ string.
//!
//! Any version of WKT may end with an EPSG code. ESRI's has none, so version 1 is also translated.

use crate::input::letters;

type Result<T> = std::result::Result<T, String>;

const DEEPEST: usize = 16;
const WEB_MERCATOR: &str = "+proj=merc +a=6378137 +b=6378137 +nadgrids=@null";

/// The shifts to WGS 84 of the older datums that are still in use, by their names in ESRI's and in
/// GDAL's text. The values are those of the EPSG dataset. A longer name is another datum.
const DATUMS: [(&str, &str); 12] = [
    ("osgb1936 osgb36 ordnancesurveyofgreatbritain1936", "+datum=OSGB36"),
    ("deutscheshauptdreiecksnetz", "+datum=potsdam"),
    (
        "mgi militargeographischeinstitut militargeographischeinstitute militargeographischeinstitutferro",
        "+datum=hermannskogel",
    ),
    ("mgi1901", "+towgs84=682,-203,480"),
    ("tm65", "+datum=ire65"),
    ("ggrs1987 greekgeodeticreferencesystem1987", "+datum=GGRS87"),
    ("amersfoort", "+towgs84=565.2369,50.0087,465.658,-0.406857,0.350733,-1.87035,4.0812"),
    (
        "belge1972 reseaunationalbelge1972",
        "+towgs84=-106.869,52.2978,-103.724,0.3366,-0.457,1.8422,-1.2747",
    ),
    ("ch1903 ch1903bern", "+towgs84=674.374,15.056,405.346"),
    ("european1950 europeandatum1950", "+towgs84=-87,-98,-121"),
    (
        "ntf ntfparis nouvelletriangulationfrancaise nouvelletriangulationfrancaiseparis",
        "+towgs84=-168,-60,320",
    ),
    ("tokyo", "+towgs84=-146.414,507.337,680.507"),
];

pub(super) struct Definition {
    pub name: String,
    pub code: Option<u32>,
    /// Or why there is none.
    pub proj_string: Result<String>,
}

/// `KEYWORD[value, ..., CHILD[...], ...]`
#[derive(Default)]
struct Node<'a> {
    keyword: String,
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

pub(super) fn parse(text: &str) -> Result<Definition> {
    let whole = read_node(&mut &*text, 0).ok_or("its well-known text is cut short or damaged")?;
    // A compound system has the horizontal one first.
    let root =
        whole.children.first().filter(|_| whole.keyword.starts_with("comp")).unwrap_or(&whole);
    let id = root.child("authority").or_else(|_| root.child("id")).ok();
    let code = id.filter(|id| letters(id.name()) == "epsg").and_then(|id| id.values.get(1));
    Ok(Definition {
        name: root.name().chars().filter(|c| !c.is_control()).take(80).collect(),
        code: code.and_then(|code| code.parse().ok()),
        proj_string: translate(root),
    })
}

fn read_node<'a>(rest: &mut &'a str, depth: usize) -> Option<Node<'a>> {
    let (keyword, inside) = rest.split_once('[').filter(|_| depth < DEEPEST)?;
    let mut node = Node { keyword: letters(keyword), ..Node::default() };
    *rest = inside;
    loop {
        *rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
        if let Some(after) = rest.strip_prefix(']') {
            *rest = after;
            return Some(node);
        }
        let (value, after) = match rest.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?,
            None => rest.split_at(rest.find([',', '[', ']'])?),
        };
        if after.starts_with('[') {
            node.children.push(read_node(rest, depth + 1)?);
        } else {
            node.values.push(value.trim());
            *rest = after;
        }
    }
}

impl Node<'_> {
    fn name(&self) -> &str {
        self.values.first().unwrap_or(&"")
    }

    fn child(&self, keyword: &str) -> Result<&Self> {
        let found = self.children.iter().find(|child| child.keyword == keyword);
        found.ok_or_else(|| format!("its well-known text has no {}", keyword.to_uppercase()))
    }

    fn number(&self, index: usize) -> Result<f64> {
        let number = self.values.get(index).and_then(|value| value.parse::<f64>().ok());
        let lacking = || format!("its {} lacks a number", self.keyword.to_uppercase());
        number.filter(|number| number.is_finite()).ok_or_else(lacking)
    }
}

fn translate(root: &Node) -> Result<String> {
    match root.keyword.as_str() {
        "geogcs" => Ok(format!("+proj=longlat {}", datum(root)?)),
        "projcs" if letters(root.child("projection")?.name()) == "mercatorauxiliarysphere" => {
            Ok(WEB_MERCATOR.to_owned())
        }
        "projcs" => Ok(format!("{} {}", projection(root)?, datum(root.child("geogcs")?)?)),
        _ => Err("its well-known text has no EPSG code".to_owned()),
    }
}

fn datum(geographic: &Node) -> Result<String> {
    let datum = geographic.child("datum")?;
    let spheroid = datum.child("spheroid")?;
    let ellipsoid = match (spheroid.number(1)?, spheroid.number(2)?) {
        (radius, 0.0) => format!("+R={radius}"),
        (radius, inverse_flattening) => format!("+a={radius} +rf={inverse_flattening}"),
    };
    let name = letters(datum.name().trim_start_matches("D_"));
    let shift = match (
        datum.child("towgs84"),
        DATUMS.iter().find(|known| known.0.split(' ').any(|known| known == name)),
    ) {
        (Ok(shift), _) => format!("+towgs84={}", shift.values.join(",")),
        (_, known) => known.map_or("", |known| known.1).to_owned(),
    };
    Ok(format!("{ellipsoid} {shift} +pm={}", geographic.child("primem")?.number(1)?))
}

fn projection(root: &Node) -> Result<String> {
    let method = root.child("projection")?.name();
    let unsupported = || format!("its projection, {method:?}, is read only from an EPSG code");
    let proj = match letters(method).trim_end_matches("1sp").trim_end_matches("2sp") {
        "transversemercator" | "gausskruger" => "tmerc",
        "lambertconformalconic" => "lcc",
        "albers" | "albersconicequalarea" => "aea",
        "lambertazimuthalequalarea" => "laea",
        "obliquestereographic" | "doublestereographic" => "sterea",
        "hotineobliquemercatorazimuthcenter" => "somerc",
        "cassini" | "cassinisoldner" => "cass",
        "mercator" if !letters(root.name()).contains("pseudo") => "merc",
        "polyconic" => "poly",
        _ => return Err(unsupported()),
    };
    let metres = root.child("unit")?.number(1)?;
    let degrees = root.child("geogcs")?.child("unit")?.number(1)?.to_degrees();
    let mut terms = vec![("to_meter", metres)];
    for parameter in root.children.iter().filter(|child| child.keyword == "parameter") {
        let value = parameter.number(1)?;
        terms.push(match letters(parameter.name()).as_str() {
            "falseeasting" => ("x_0", value * metres),
            "falsenorthing" => ("y_0", value * metres),
            "centralmeridian" | "longitudeofcenter" => ("lon_0", value * degrees),
            "latitudeoforigin" | "latitudeofcenter" => ("lat_0", value * degrees),
            "standardparallel1" if proj == "merc" => ("lat_ts", value * degrees),
            "standardparallel1" => ("lat_1", value * degrees),
            "standardparallel2" => ("lat_2", value * degrees),
            "scalefactor" => ("k_0", value),
            // Only the Swiss and Hungarian form of the oblique Mercator.
            "azimuth" | "rectifiedgridangle" if value == 90.0 => continue,
            _ => return Err(unsupported()),
        });
    }
    let term = |key: &str| terms.iter().find(|term| term.0 == key).map(|term| term.1);
    if let ("lcc", None, Some(origin)) = (proj, term("lat_1"), term("lat_0")) {
        terms.push(("lat_1", origin));
    }
    let terms: Vec<_> = terms.iter().map(|(key, value)| format!("+{key}={value}")).collect();
    Ok(format!("+proj={proj} {}", terms.join(" ")))
}

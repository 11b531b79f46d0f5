//! A pond of 400 x 300 m at 8 E, 53 S, drawn in every format.

use super::command::Folder;
use coverage_planner::Georeference;
use geo::{Distance, Euclidean, LineString};
use serde_json::{Value, json};

/// A place in the pond, in metres from its south-west corner, as longitude and latitude.
pub fn at(metres: [f64; 2]) -> [f64; 2] {
    Georeference::new([8.0, -53.0]).unwrap().to_degrees(metres)
}

/// A closed ring in degrees.
pub fn ring(left: f64, bottom: f64, right: f64, top: f64) -> Vec<[f64; 2]> {
    [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]].map(at).into()
}

pub const AREA: f64 = 400.0 * 300.0;
pub const ISLAND_AREA: f64 = 100.0 * 100.0;

pub fn shore() -> Vec<[f64; 2]> {
    ring(0.0, 0.0, 400.0, 300.0)
}

pub fn island() -> Vec<[f64; 2]> {
    ring(150.0, 100.0, 250.0, 200.0)
}

/// Each point by `spell`, joined by `between`.
pub fn spelt(line: &[[f64; 2]], between: &str, spell: impl Fn(f64, f64) -> String) -> String {
    line.iter().map(|&[east, north]| spell(east, north)).collect::<Vec<_>>().join(between)
}

pub fn wkt(line: &[[f64; 2]]) -> String {
    spelt(line, ", ", |east, north| format!("{east} {north}"))
}

pub fn kml_polygon(ring: &[[f64; 2]]) -> String {
    let coordinates = spelt(ring, " ", |east, north| format!("{east},{north},0"));
    format!(
        "<Polygon><outerBoundaryIs><LinearRing><coordinates>{coordinates}</coordinates>\
         </LinearRing></outerBoundaryIs></Polygon>"
    )
}

pub fn feature(name: &str, kind: &str, coordinates: Value) -> Value {
    let geometry = json!({"type": kind, "coordinates": coordinates});
    json!({"type": "Feature", "properties": {"name": name}, "geometry": geometry})
}

pub fn collection(features: &[Value]) -> String {
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

/// Holds `pond.geojson`, and `holed.geojson` with the island.
pub fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("pond.geojson", collection(&[feature("pond", "Polygon", json!([shore()]))]));
    folder.write(
        "holed.geojson",
        collection(&[feature("pond", "Polygon", json!([shore(), island()]))]),
    );
    folder
}

pub struct Planned {
    pub warnings: String,
    pub file: Value,
}

/// Plans quickly from near the south-west corner.
#[track_caller]
pub fn plan(folder: &Folder, arguments: &str) -> Planned {
    let [east, north] = at([20.0, 20.0]);
    let job = format!("--radius 20 --clearance 5 --backend mst --start {east},{north} -o out.json");
    let warnings = folder.succeed(&format!("plan {arguments} {job}")).err;
    Planned { warnings, file: folder.json("out.json") }
}

impl Planned {
    pub fn has_area(&self, expected: f64) -> bool {
        let area = |name: &str| self.file["metrics"][name].as_f64().unwrap();
        (area("coverable_area") + area("unreachable_area") - expected).abs() < 1e-4 * expected
    }

    /// Metres from the route to a line in degrees.
    pub fn distance_to(&self, line: &[[f64; 2]]) -> f64 {
        let origin =
            ["longitude", "latitude"].map(|key| self.file["origin"][key].as_f64().unwrap());
        let earth = Georeference::new(origin).unwrap();
        let line: LineString =
            line.iter().chain(line.last()).map(|&at| earth.to_metres(at)).collect();
        let waypoints: Vec<[f64; 3]> =
            serde_json::from_value(self.file["routes"][0]["waypoints"].clone()).unwrap();
        Euclidean
            .distance(&line, &waypoints.iter().map(|at| [at[0], at[1]]).collect::<LineString>())
    }

    #[track_caller]
    pub fn says(&self, words: &[&str]) {
        let says_all = |line: &str| words.iter().all(|word| line.contains(word));
        assert!(self.warnings.lines().any(says_all), "{words:?} in {}", self.warnings);
    }
}

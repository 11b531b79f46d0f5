//! Outlines and soundings as they were recorded.

use super::table;
use crate::support::command::Folder;
use crate::support::pond::{self, AREA, at, collection, feature, ring};
use serde_json::{Value, json};

#[test]
fn a_boundary_that_was_walked_past_its_start_goes_once_round() {
    let folder = pond::folder();
    let once = [[100.0, 0.0], [400.0, 0.0], [400.0, 300.0], [0.0, 300.0], [0.0, 0.0], [99.0, 0.0]];
    for past in [&[[160.0, 0.6]][..], &[[130.0, -0.5], [400.5, 0.3], [399.0, 200.0]]] {
        let line: Vec<_> = once.iter().chain(past).map(|&metres| at(metres)).collect();
        folder.write("walk.geojson", collection(&[feature("walk", "LineString", json!(line))]));
        let planned = pond::plan(&folder, "walk.geojson");
        assert!(planned.has_area(AREA));
        planned.says(&["walk", "past"]);
    }
    let line: Vec<_> = once.into_iter().chain([[130.0, 0.0], [200.0, 150.0]]).map(at).collect();
    folder.write("walk.geojson", collection(&[feature("walk", "LineString", json!(line))]));
    folder.refuse("plan walk.geojson --radius 20", 1, "holds no polygon");
}

#[test]
fn a_curl_is_repaired_but_corners_out_of_order_are_refused() {
    let folder = Folder::new();
    folder.write("m.wkt", "POLYGON ((0 0, 20 0, 20 10, 8 10, 8 7, 12 7, 11 10.1, 0 10))");
    assert!(folder.succeed("plan m.wkt --radius 1 --backend mst").err.contains("repaired"));
    for doubtful in ["0 0, 20 10, 20 0, 0 12", "10 20, 4 0, 20 12, 0 12, 16 0"] {
        folder.write("m.wkt", format!("POLYGON (({doubtful}))"));
        folder.refuse("plan m.wkt --radius 1", 1, "crosses itself");
    }
}

#[test]
fn parcels_that_rounding_parts_are_one_field_and_a_real_gap_stays_shut() {
    let folder = pond::folder();
    for (decimals, gap) in [(7, 0.0), (6, 0.0), (7, 0.1)] {
        let scale = 10_f64.powi(decimals);
        let rounded = |place: [f64; 2]| place.map(|degrees| (degrees * scale).round() / scale);
        let [south, north] = [[170.0, 0.0], [230.0, 300.0]].map(at);
        // In degrees, as a GIS puts corners on an edge.
        let on_edge = |share: f64| {
            let [east, north] =
                [0, 1].map(|axis| south[axis] + share * (north[axis] - south[axis]));
            [east + gap / 67e3, north]
        };
        let west = [at([0.0, 0.0]), south, north, at([0.0, 300.0])];
        for shares in [[0.13, 0.77], [0.21, 0.93], [0.37, 0.59], [0.05, 0.44]] {
            let east =
                [on_edge(shares[0]), at([400.0, 0.0]), at([400.0, 300.0]), on_edge(shares[1])];
            let parcels = [west, east].map(|own| feature("", "Polygon", json!([own.map(rounded)])));
            folder.write("m.geojson", collection(&parcels));
            let unreachable =
                pond::plan(&folder, "m.geojson").file["metrics"]["unreachable_area"].take();
            assert_eq!(unreachable.as_f64().unwrap() < 100.0, gap == 0.0, "{decimals} {shares:?}");
        }
    }
}

#[test]
fn a_pinhole_between_zones_is_filled_but_a_drawn_post_is_kept() {
    let folder = Folder::new();
    let zones = "POLYGON ((0 0, 9 0, 9 4, 0 4))\nPOLYGON ((0 4, 4 4, 4 8, 0 8))\n\
        POLYGON ((4.002 4, 9 4, 9 8, 4 8, 4 4.002))";
    folder.write("track.csv", "x,y\n2,4.1\n7,4.1");
    let score = "score m.wkt track.csv --radius 1 --clearance 0.5";
    folder.write("m.wkt", zones);
    folder.succeed(score);
    folder.write("m.wkt", format!("{zones}\nPOINT (4 4)"));
    folder.refuse(score, 1, "collision");
}

/// QGroundControl has the latitude first.
fn turned(line: &[[f64; 2]]) -> Value {
    line.iter().map(|&[east, north]| json!([north, east])).collect()
}

#[test]
fn corridors_and_surveys_inside_surveys_are_covered() {
    let folder = pond::folder();
    let survey = |ring: Vec<_>| json!({"complexItemType": "survey", "polygon": turned(&ring)});
    let line = turned(&[[0.0, 20.0], [300.0, 20.0]].map(at));
    let corridor =
        json!({"complexItemType": "CorridorScan", "CorridorWidth": 40, "polyline": line});
    for (items, area) in
        [(json!([corridor]), 12e3), (json!([survey(pond::shore()), survey(pond::island())]), AREA)]
    {
        folder
            .write("m.plan", json!({"fileType": "Plan", "mission": {"items": items}}).to_string());
        assert!(pond::plan(&folder, "m.plan").has_area(area), "{area}");
    }
}

#[test]
fn a_fence_file_and_a_ring_of_waypoints_are_outlines() {
    let folder = pond::folder();
    let rows = [vec![at([700.0, 50.0])], pond::shore()].concat();
    folder
        .write("m.fen", table("#saved by hand", &rows, |[east, north]| format!("{north} {east}")));
    assert!(pond::plan(&folder, "m.fen").has_area(AREA));
    let item = |(number, [east, north]): (usize, &[f64; 2])| {
        format!("{number}\t0\t3\t16\t0\t0\t0\t0\t{north}\t{east}\t0\t1")
    };
    folder.write("m.waypoints", table("QGC WPL 110", rows[..5].iter().enumerate(), item));
    let planned = pond::plan(&folder, "m.waypoints");
    assert!(planned.has_area(AREA));
    planned.says(&["waypoints are closed"]);
}

#[test]
fn one_feature_is_picked_by_its_name() {
    let folder = pond::folder();
    let ditch = ring(100.0, -100.0, 140.0, 100.0);
    let features = [("Pond", pond::shore()), ("the_ditch", ditch)];
    let features = features.map(|(name, ring)| feature(name, "Polygon", json!([ring])));
    folder.write("m.geojson", collection(&features));
    folder.refuse("plan m.geojson --radius 20", 1, "keep-out");
    for map in ["m.geojson", "m.geojson:pond"] {
        let planned = pond::plan(&folder, &format!("{map} --keep-out m.geojson:the_ditch"));
        assert!(planned.has_area(AREA - 4000.0) && !planned.warnings.contains("not used"), "{map}");
    }
    pond::plan(&folder, "m.geojson:pond").says(&["the_ditch", "not used"]);
    folder.refuse("plan m.geojson:lake --radius 20", 1, r#""Pond", "the_ditch""#);
}

#[test]
fn a_layer_of_points_with_depths_is_soundings() {
    let folder = pond::folder();
    let places = || {
        (0..11).flat_map(|x| {
            (0..9).map(move |y| [40.0 * f64::from(x) + f64::from(y % 2), 37.5 * f64::from(y)])
        })
    };
    let depth = |[x, _]: [f64; 2]| 9.0 - x / 50.0;
    let with_field = |place| {
        let mut point = feature("", "Point", json!(at(place)));
        point["properties"]["Depth_m"] = depth(place).into();
        point
    };
    let with_height =
        |place| feature("", "Point", json!([at(place)[0], at(place)[1], -depth(place)]));
    for layer in [places().map(with_field).collect::<Vec<_>>(), places().map(with_height).collect()]
    {
        folder.write("m.geojson", collection(&layer));
        folder.refuse("plan m.geojson --radius 20", 1, "--min-depth");
        let area =
            pond::plan(&folder, "m.geojson --min-depth 5").file["metrics"]["coverable_area"].take();
        assert!((0.4 * AREA..=0.5 * AREA).contains(&area.as_f64().unwrap()), "{area}");
    }
}

#[test]
fn a_refusal_does_not_ask_for_a_system_that_was_given() {
    let folder = Folder::new();
    folder.write("m.csv", "Latitude,Longitude\n5330000,690000\n5330000,690100\n5330060,690100\n");
    folder.succeed("plan m.csv --crs EPSG:25832 --radius 5 --backend mst -o out.json");
    assert!((2900.0..3010.0).contains(&folder.metric("out.json", "coverable_area")));
    folder.refuse("plan m.csv --crs wgs84 --radius 5", 1, "not in degrees as --crs says");
    folder.write("far.wkt", "POINT (600000 5000000)");
    let run = folder.run("plan m.csv --crs EPSG:25832 --keep-out far.wkt --radius 5");
    assert!(run.code == Some(1) && !run.err.contains("--crs"), "{}", run.err);
}

#[test]
fn the_blade_is_off_on_the_path_between_two_lawns() {
    let folder = Folder::new();
    folder.write(
        "garden.wkt",
        "POLYGON ((0 0, 6 0, 6 2, 9 2, 9 0, 15 0, 15 5, 9 5, 9 3, 6 3, 6 5, 0 5))",
    );
    folder.write("lawns.wkt", "MULTIPOLYGON (((0 0, 6 0, 6 5, 0 5)), ((9 0, 15 0, 15 5, 9 5)))");
    for flags in ["--backend tsp", "--angle 0 --laps 1", "--turn-radius 0.2 --backend tsp"] {
        let job = "--radius 0.25 --clearance 0.1 --start 1,1 --planning-time 1000 -o out.json";
        folder.succeed(&format!("plan garden.wkt --area lawns.wkt {job} {flags}"));
        let (route, file) = (folder.routes("out.json").remove(0), folder.json("out.json"));
        let is_on_the_path = |step: &usize| {
            let [from, to] = [route[*step][0], route[step + 1][0]];
            from.max(to) > 6.4 && from.min(to) < 8.6
        };
        let kinds = (0..route.len() - 1)
            .filter(is_on_the_path)
            .map(|step| &file["routes"][0]["stretches"][step]);
        let kinds: Vec<_> = kinds.collect();
        assert!(
            kinds.len() >= 2 && kinds.iter().all(|&kind| kind == "transit"),
            "{flags}: {kinds:?}"
        );
    }
}

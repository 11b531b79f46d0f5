//! Every feature of a file is used, or named in a warning.

use crate::support::pond::{
    self, AREA, ISLAND_AREA, at, collection, feature, island, plan, ring, shore,
};
use coverage_planner::Request;
use coverage_planner::formats::{add_keep_outs, read_map};
use serde_json::json;

#[test]
fn an_island_is_land_however_it_is_drawn() {
    let folder = pond::folder();
    let lake = feature("lake", "Polygon", json!([shore()]));
    let isle = feature("isle", "Polygon", json!([island()]));
    let hut = feature("hut", "Polygon", json!([ring(180.0, 130.0, 200.0, 150.0)]));
    for features in [
        vec![lake.clone(), isle.clone()],
        vec![isle.clone(), isle.clone(), lake.clone(), lake.clone(), hut],
        vec![feature("lake", "Polygon", json!([shore(), island()])), isle],
        vec![lake, feature("isle", "LineString", json!(island()))],
        vec![feature("isle", "MultiLineString", json!([shore(), island()]))],
    ] {
        folder.write("a.geojson", collection(&features));
        let planned = plan(&folder, "a.geojson");
        assert!(planned.has_area(AREA - ISLAND_AREA) && planned.distance_to(&island()) >= 4.999);
        planned.says(&["\"isle\"", "island"]);
    }
}

#[test]
fn a_lake_on_an_island_is_water_and_overlapping_polygons_are_joined() {
    let folder = pond::folder();
    let tarn = feature("tarn", "Polygon", json!([ring(180.0, 130.0, 200.0, 150.0)]));
    let dock = feature("dock", "Polygon", json!([ring(395.0, 0.0, 420.0, 50.0)]));
    folder.write(
        "a.geojson",
        collection(&[feature("lake", "Polygon", json!([shore(), island()])), tarn, dock]),
    );
    let planned = plan(&folder, "a.geojson");
    assert!(planned.has_area(AREA - ISLAND_AREA + 400.0 + 1000.0));
    planned.says(&["\"dock\"", "overlaps"]);
    assert!(!planned.warnings.contains("tarn"));
}

#[test]
fn what_a_map_does_not_use_is_named_as_plain_text() {
    let folder = pond::folder();
    let [lake, draft] =
        [shore(), ring(300.0, 0.0, 900.0, 300.0)].map(|ring| pond::kml_polygon(&ring));
    folder.write(
        "a.kml",
        format!(
            "<kml><Document><Placemark>{lake}</Placemark>\
             <Folder><Placemark>{draft}<name>R&amp;D</name></Placemark><visibility>0</visibility></Folder>\
             <Placemark><name>rock\u{1b}[2J</name><Point><coordinates>8,-53</coordinates></Point></Placemark>\
             <GroundOverlay><name>chart</name></GroundOverlay></Document></kml>"
        ),
    );
    let planned = plan(&folder, "a.kml");
    assert!(planned.has_area(AREA) && !planned.warnings.contains('\u{1b}'));
    // Plans stored as CSV count on the frame, which the hidden draft has a say in.
    let east = planned.file["origin"]["longitude"].as_f64().unwrap();
    assert!((east - at([450.0, 150.0])[0]).abs() < 1e-5);
    planned.says(&["\"R&D\"", "hidden"]);
    planned.says(&["\"rock", "kept clear of"]);
    planned.says(&["\"chart\"", "a picture"]);
}

#[test]
fn lines_points_and_circles_are_kept_out_of_with_the_clearance() {
    let folder = pond::folder();
    let (boom, rock, buoy) =
        ([[100.0, 0.0], [100.0, 220.0]].map(at), at([220.0, 100.0]), at([300.0, 200.0]));
    let mut circle = feature("buoy", "Point", json!(buoy));
    circle["properties"]["radius"] = json!(30);
    let far = feature("reef", "Point", json!([100, 20]));
    let hazards = [
        feature("boom", "LineString", json!(boom)),
        feature("rock", "Point", json!(rock)),
        circle,
        far,
    ];
    folder.write("hazards.geojson", collection(&hazards));
    let planned = plan(&folder, "pond.geojson --keep-out hazards.geojson");
    assert!(planned.distance_to(&boom) >= 5.0 && planned.distance_to(&[rock]) >= 5.0);
    assert!(planned.distance_to(&[buoy]) >= 35.0);
    planned.says(&["\"reef\"", "misses the map"]);

    let (world, mut request) =
        (read_map(folder.path("pond.geojson")).unwrap().content, Request::default());
    let warnings = add_keep_outs(folder.path("hazards.geojson"), &world, &mut request).unwrap();
    assert_eq!((request.keep_outs.len(), warnings.len()), (3, 1));
}

#[test]
fn keep_outs_stay_forbidden_inside_each_other_after_an_empty_one_and_when_hidden() {
    let folder = pond::folder();
    let [outer, inner] = [island(), ring(180.0, 130.0, 200.0, 150.0)].map(|ring| pond::wkt(&ring));
    folder.write(
        "a.wkt",
        format!(
            "SRID=4326;POLYGON (({inner}))\nMULTIPOLYGON Z EMPTY\nPOLYGON EMPTY POLYGON (({outer}))"
        ),
    );
    let hidden = pond::kml_polygon(&island());
    folder.write(
        "a.kml",
        format!("<kml><Placemark><visibility>0</visibility>{hidden}</Placemark></kml>"),
    );
    for (file, remark) in [("a.wkt", "line 2, line 3"), ("a.kml", "hidden")] {
        let planned = plan(&folder, &format!("pond.geojson --keep-out {file}"));
        assert!(planned.has_area(AREA - ISLAND_AREA));
        planned.says(&[file, remark]);
    }
}

#[test]
fn a_mask_and_a_prior_lie_where_their_georeference_says() {
    let folder = pond::folder();
    folder.write("m.pgm", "P2 1 1 255 0\n");
    let describe = |place: [f64; 2]| {
        let keys =
            "resolution: 100\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.6\nfree_thresh: 0.2";
        folder.write("m.yaml", format!("image: m.pgm\n{keys}\ngeoreference: {place:?}"));
    };
    describe(island()[0]);
    let planned = plan(&folder, "pond.geojson --keep-out m.yaml");
    assert!(planned.has_area(AREA - ISLAND_AREA) && planned.distance_to(&island()) >= 4.99);

    let across = [[140.0, 150.0], [260.0, 150.0]].map(at);
    folder.write("across.wkt", format!("SRID=4326;LINESTRING ({})", pond::wkt(&across)));
    let scored = folder.succeed("score pond.geojson across.wkt --radius 55 --prior m.yaml").out;
    assert!(scored.contains("detection        100.00 %"), "{scored}");

    describe(at([5000.0, 0.0]));
    folder.refuse("plan pond.geojson --keep-out m.yaml --radius 20", 1, "misses the map");
}

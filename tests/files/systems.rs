//! Files land where their coordinate system puts them, and doubt is asked about.

use crate::support::pond::{
    self, AREA, ISLAND_AREA, Planned, at, collection, feature, island, plan,
};
use image::ImageEncoder;
use serde_json::json;

/// Web Mercator's closed form.
fn mercator(ring: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let place = |&[east, north]: &[f64; 2]| {
        [east.to_radians(), north.to_radians().tan().asinh()].map(|at| 6_378_137.0 * at)
    };
    ring.iter().map(place).collect()
}

#[test]
fn lengths_are_metres_on_the_ground_however_the_system_is_named() {
    let folder = pond::folder();
    let shore = mercator(&pond::shore());
    let polygon = format!("POLYGON (({}))", pond::wkt(&shore));
    folder.write("bare.wkt", &polygon);
    folder.write("srid.wkt", format!("SRID=3857;{polygon}"));
    folder.write(
        "beside.csv",
        format!("Easting,Northing\n{}", pond::spelt(&shore, "\n", |x, y| format!("{x},{y}"))),
    );
    folder.write("beside.prj", "+proj=merc +a=6378137 +b=6378137 +nadgrids=@null +units=m");
    let mut geometry = json!({"type": "Polygon", "coordinates": [shore]});
    folder.write("bare.geojson", geometry.to_string());
    geometry["crs"] = json!({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}});
    folder.write("named.geojson", geometry.to_string());
    folder.write("isle.wkt", format!("POLYGON (({}))", pond::wkt(&mercator(&island()))));
    for map in [
        "bare.wkt --crs epsg:3857",
        "bare.geojson --crs 3857",
        "srid.wkt",
        "beside.csv",
        "named.geojson",
    ] {
        let planned = plan(&folder, &format!("{map} --keep-out isle.wkt"));
        assert!(
            planned.has_area(AREA - ISLAND_AREA) && planned.distance_to(&island()) >= 4.999,
            "{map}"
        );
    }
    let [x, y] = mercator(&[at([20.0, 20.0])])[0];
    folder
        .succeed(&format!("plan srid.wkt --radius 20 --backend mst --start {x},{y} -o typed.json"));
    let typed = Planned { warnings: String::new(), file: folder.json("typed.json") };
    assert!(typed.distance_to(&[at([20.0, 20.0])]) < 1e-3);
}

#[test]
fn local_means_metres_for_geojson_unless_it_is_plainly_in_degrees() {
    let folder = pond::folder();
    folder.write(
        "yard.geojson",
        r#"{"type": "Polygon", "coordinates": [[[0,0],[60,0],[60,40],[0,40]]]}"#,
    );
    folder.write(
        "shed.geojson",
        r#"{"type": "Polygon", "coordinates": [[[8,8],[10,8],[10,10],[8,10]]]}"#,
    );
    folder.write("feet.csv", "x (ft),y (ft)\n0,0\n100,0\n100,100\n0,100\n");
    for (files, area) in [
        ("yard.geojson --keep-out shed.geojson", 2396.0),
        ("pond.geojson --keep-out shed.geojson", AREA - 4.0),
        ("feet.csv", 30.48 * 30.48),
    ] {
        folder.succeed(&format!(
            "plan {files} --crs local --start 2,2 --radius 9 --backend mst -o p.json"
        ));
        assert!(
            Planned { warnings: String::new(), file: folder.json("p.json") }.has_area(area),
            "{files}"
        );
    }
}

#[test]
fn doubt_about_degrees_and_metres_is_refused() {
    let folder = pond::folder();
    folder.write("isle.wkt", format!("POLYGON (({}))", pond::wkt(&island())));
    folder.write("speck.wkt", "POLYGON ((2.001 7.001, 2.003 7.001, 2.003 7.002))");
    folder.write("sea.wkt", "POLYGON ((20 60, 21 60, 21 61, 20 61))");
    folder.write("grid.wkt", "POLYGON ((500000 6000000, 500400 6000000, 500400 6000300))");
    for (arguments, code, advice) in [
        ("room.wkt --keep-out isle.wkt", 1, "looks like degrees"),
        ("room.wkt --keep-out speck.wkt", 1, "looks like degrees"),
        ("pond.geojson --area isle.wkt", 1, "--crs wgs84"),
        ("sea.wkt", 1, "--crs wgs84"),
        ("grid.wkt --origin 9,54", 1, "--crs EPSG:N"),
        ("grid.wkt --keep-out pond.geojson", 1, "--crs EPSG:N"),
        ("grid.wkt --crs EPSG:27572", 2, "Paris"),
    ] {
        folder.refuse(&format!("plan {arguments} --radius 500"), code, advice);
    }
    folder.refuse("plan pond.geojson --keep-out grid.wkt --radius 20", 1, "names no system");
}

#[test]
fn a_datum_shift_says_how_far_off_it_may_be() {
    let folder = pond::folder();
    folder.write("grid.wkt", "POLYGON ((400000 100000, 400400 100000, 400400 100300))");
    for (system, doubt) in [("EPSG:27700", "may lie 2 m off"), ("EPSG:4502", "none was made")] {
        let warnings =
            folder.succeed(&format!("plan grid.wkt --radius 50 --backend mst --crs {system}")).err;
        assert!(warnings.contains(doubt), "{warnings}");
    }
}

#[test]
fn an_area_cut_at_the_180th_meridian_is_one_piece() {
    let folder = pond::folder();
    let west = [[179.9, -17.02], [180.0, -17.02], [180.0, -17.0], [179.9, -17.0]];
    let east = [[-180.0, -17.05], [-179.99, -17.05], [-179.99, -16.96], [-180.0, -16.96]];
    folder.write("a.geojson", collection(&[feature("", "MultiPolygon", json!([[west], [east]]))]));
    folder.succeed(
        "plan a.geojson --radius 300 --backend mst --start 179.95,-17.01 -o p.json -o p.plan",
    );
    assert!(folder.json("p.json")["metrics"]["unreachable_area"].as_f64().unwrap() < 1.0);
    assert_eq!(folder.json("p.plan")["geoFence"]["polygons"].as_array().unwrap().len(), 1);
}

#[test]
fn a_plan_is_placed_by_its_own_origin() {
    let folder = pond::folder();
    let origin = json!({"longitude": 8, "latitude": -53});
    folder.write("p.json", json!({"version": "1", "origin": origin, "routes": [{"waypoints": [[20, 150], [160, 150]]}]}).to_string());
    folder.refuse("score holed.geojson p.json --radius 20", 1, "hits something blocked at (-50.0");
}

#[test]
fn a_photograph_is_read_the_way_up_that_it_is_shown() {
    let folder = pond::folder();
    let left_is_water =
        image::GrayImage::from_fn(32, 16, |x, _| [if x < 16 { 255 } else { 0 }].into());
    let mut file = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut file, 100);
    let turned_clockwise = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0";
    encoder.set_exif_metadata(turned_clockwise.into()).unwrap();
    encoder.encode_image(&left_is_water).unwrap();
    folder.write("photo.jpg", file);
    folder.succeed("extract photo.jpg --water ffffff --resolution 1 -o water.wkt");
    let mut corners =
        crate::support::oracle::polygons_in(folder.path("water.wkt")).0[0].exterior().0.clone();
    corners.retain(|corner| corner.x > 16.0 || corner.y < 16.0);
    assert!(corners.is_empty(), "the water is the top half: {corners:?}");
}

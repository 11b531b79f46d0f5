use crate::support::pond::{
    self, AREA, ISLAND_AREA, at, collection, feature, island, kml_polygon, ring, shore,
};
use serde_json::{Value, json};

fn pond_with(other: Value) -> String {
    collection(&[feature("pond", "Polygon", json!([shore()])), other])
}

/// The island's shore, with a gap of so many metres in it.
fn open_island(gap: f64) -> Vec<[f64; 2]> {
    [[150.0, 100.0], [250.0, 100.0], [250.0, 200.0], [150.0, 200.0], [150.0, 100.0 + gap]]
        .map(at)
        .into()
}

#[test]
fn a_polygon_over_the_shore_is_land_or_water_by_how_much_of_it_is_inside() {
    let folder = pond::folder();
    let draw = |bottom, top| {
        folder.write(
            "map.geojson",
            pond_with(feature("jetty", "Polygon", json!([ring(200.0, bottom, 220.0, top)]))),
        )
    };
    draw(-10.0, 90.0);
    assert!(pond::plan(&folder, "map.geojson").has_area(AREA - 20.0 * 90.0));
    draw(-90.0, 10.0);
    assert!(pond::plan(&folder, "map.geojson").has_area(AREA + 20.0 * 90.0));
    draw(-50.0, 50.0);
    folder.refuse("plan map.geojson --radius 20", 1, "\"jetty\" overlaps");
}

#[test]
fn a_line_that_nearly_closes_goes_round_an_island_or_a_keep_out() {
    let folder = pond::folder();
    folder.write("map.geojson", pond_with(feature("isle", "LineString", json!(open_island(6.0)))));
    assert!(pond::plan(&folder, "map.geojson").has_area(AREA - ISLAND_AREA));
    folder.write(
        "zone.geojson",
        collection(&[feature("zone", "LineString", json!(open_island(30.0)))]),
    );
    assert!(
        pond::plan(&folder, "pond.geojson --keep-out zone.geojson").has_area(AREA - ISLAND_AREA)
    );
}

#[test]
fn lines_and_points_on_the_water_are_kept_clear_of() {
    let folder = pond::folder();
    let (boom, rock) = ([at([100.0, -20.0]), at([130.0, 220.0])], at([300.0, 140.0]));
    for (mark, line) in [
        (feature("mark", "LineString", json!(boom)), &boom[..]),
        (feature("mark", "Point", json!(rock)), &[rock][..]),
    ] {
        folder.write("map.geojson", pond_with(mark));
        let planned = pond::plan(&folder, "map.geojson");
        assert!(planned.distance_to(line) > 4.99);
        planned.says(&["\"mark\"", "kept clear of"]);
    }
}

#[test]
fn a_hidden_polygon_in_the_water_is_an_island_and_a_link_is_refused() {
    let folder = pond::folder();
    let kml = |more: &str| {
        format!(
            "<kml><Document><Placemark>{}</Placemark>{more}</Document></kml>",
            kml_polygon(&shore())
        )
    };
    let hidden =
        format!("<Placemark><visibility>0</visibility>{}</Placemark>", kml_polygon(&island()));
    folder.write("map.kml", kml(&hidden));
    assert!(pond::plan(&folder, "map.kml").has_area(AREA - ISLAND_AREA));

    folder.write("map.kml", kml("<NetworkLink><name>Wrecks</name></NetworkLink>"));
    folder.refuse("plan map.kml --radius 20", 1, "\"Wrecks\" is a link");
    folder.refuse("plan pond.geojson --keep-out map.kml --radius 20", 1, "\"Wrecks\" is a link");
}

#[test]
fn a_deeper_blue_is_a_mark_only_while_it_is_too_narrow_for_a_shoal() {
    let folder = pond::folder();
    let colour = |x, y| match (20..25).contains(&x) && (20..25).contains(&y) {
        true => image::Rgb([0x70, 0xa8, 0xf0]),
        false => image::Rgb([0xb8, 0xd8, 0xf8]),
    };
    image::RgbImage::from_fn(50, 50, colour).save(folder.path("chart.png")).unwrap();
    let islands = |resolution: f64| {
        folder.succeed(&format!(
            "extract chart.png --water b8d8f8 --resolution {resolution} -o w.wkt"
        ));
        crate::support::oracle::polygons_in(folder.path("w.wkt")).0[0].interiors().len()
    };
    assert_eq!([1.0, 10.0, 30.0].map(islands), [0, 1, 1]);
}

#[test]
fn a_comma_that_may_set_off_thousands_is_refused() {
    let folder = pond::folder();
    for (name, text) in [
        ("quoted.csv", "x,y\n0,0\n\"2,500\",0\n\"2,500\",900\n0,900\n"),
        ("german.csv", "x;y\n0;0\n2.500;0\n2.500;900,5\n0;900,5\n"),
    ] {
        folder.write(name, text);
        folder.refuse(&format!("plan {name} --radius 100"), 1, "line 3 has \"2");
    }
}

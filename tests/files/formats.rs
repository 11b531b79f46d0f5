//! One pond, in each format of text.

use crate::support::pond::{
    self, AREA, ISLAND_AREA, at, collection, feature, island, plan, ring, shore, spelt,
};
use serde_json::json;

fn sexagesimal(degrees: f64, hemisphere: char) -> String {
    let seconds = degrees.abs() * 3600.0;
    format!(
        "{}° {}′ {}″ {hemisphere}",
        (seconds / 3600.0).floor(),
        (seconds / 60.0 % 60.0).floor(),
        seconds % 60.0
    )
}

#[test]
fn every_format_gives_the_same_pond() {
    let folder = pond::folder();
    let (rings, [outer, inner]) =
        ([shore(), island()].concat(), [shore(), island()].map(|ring| pond::wkt(&ring)));
    let with_heights = [shore(), island()]
        .map(|ring| spelt(&ring, ",", |east, north| format!("{east} {north} -3")));
    let named = |name: &str, ring: &[[f64; 2]]| {
        spelt(&ring[..4], "\n", |east, north| format!("{name};{north};{east}"))
    };
    let pieces = json!([shore()[..3], [shore()[4], shore()[3], shore()[2]], island()]);
    let walked = [shore()[..4].to_vec(), vec![at([0.0, 1.0])]].concat();
    let track = |ring: &[[f64; 2]]| {
        spelt(ring, "", |east, north| format!("<trkpt lat='{north}' lon='{east}'/>"))
    };
    for (name, content) in [
        ("a.wkt", format!("\nSRID=4326;Polygon(({}),({}))", with_heights[0], with_heights[1])),
        (
            "a.csv",
            format!(
                "id,WKT,note\n1,\"SRID=4326;POLYGON (({outer}), ({inner}))\",a point (of note)"
            ),
        ),
        (
            "a.csv",
            format!(
                "Corners\n\nLON,LAT\n{}",
                spelt(&rings, "\n", |east, north| format!("{east},{north}"))
            ),
        ),
        (
            "a.csv",
            format!(
                "Name;Latitude;Longitude\n{}\n{}",
                named("pond", &shore()),
                named("isle", &island())
            )
            .replace('.', ","),
        ),
        (
            "a.tsv",
            format!(
                "lat\tlon\n{}",
                spelt(&rings, "\n", |east, north| format!(
                    "{}\t{}",
                    sexagesimal(north, 'S'),
                    sexagesimal(east, 'E')
                ))
            ),
        ),
        (
            "a.poly",
            format!(
                "#saved by hand\n{}",
                spelt(&rings, "\r\n", |east, north| format!("{north} {east}"))
            ),
        ),
        ("a.geojson", collection(&[feature("shore", "MultiLineString", pieces)])),
        (
            "a.json",
            format!(
                "{{\"type\": \"Polygon\", \"depth\": null, \"coordinates\": {}}}",
                json!([shore(), island()])
            ),
        ),
        (
            "a.gpx",
            format!(
                "<gpx><trk><trkseg>{}</trkseg><trkseg>{}</trkseg></trk></gpx>",
                track(&walked),
                track(&island())
            ),
        ),
    ] {
        folder.write(name, &content);
        let planned = plan(&folder, name);
        assert!(
            planned.has_area(AREA - ISLAND_AREA) && planned.distance_to(&island()) >= 4.999,
            "{content}"
        );
    }
}

#[test]
fn text_that_is_not_quite_its_format_is_refused_by_its_line() {
    let folder = pond::folder();
    let square = "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))";
    for (name, content, advice) in [
        ("a.wkt", format!("{square}\nthe island: {square}"), "line 2 has \"the island"),
        ("a.wkt", format!("```\n{square}\n```"), "line 1 has \"```\""),
        ("a.csv", format!("id,WKT\n1,\"{square}\"\n2,rock\n"), "line 3 is a row with no WKT"),
        ("a.geojson", "// pond\n{}".into(), "line 1"),
        ("a.csv", "x,y\n0,0\n(9),0\n9,9\n".into(), "line 3"),
    ] {
        folder.write(name, content);
        folder.refuse(&format!("plan {name} --radius 1"), 1, advice);
    }
}

#[test]
fn a_ground_stations_survey_is_covered_within_its_fences() {
    let folder = pond::folder();
    let turned = |ring: Vec<[f64; 2]>| {
        ring[..4].iter().map(|&[east, north]| [north, east]).collect::<Vec<_>>()
    };
    let survey = json!({"type": "ComplexItem", "complexItemType": "survey", "polygon": turned(ring(100.0, 0.0, 400.0, 300.0))});
    let buoy = at([330.0, 150.0]);
    let circle =
        json!({"inclusion": false, "circle": {"center": [buoy[1], buoy[0]], "radius": 10}});
    let polygons = [(true, ring(0.0, 0.0, 400.0, 250.0)), (false, island())]
        .map(|(is_inclusion, ring)| json!({"inclusion": is_inclusion, "polygon": turned(ring)}));
    let file = json!({"fileType": "Plan", "mission": {"items": [survey]}, "geoFence": {"polygons": polygons, "circles": [circle]}});
    folder.write("a.plan", file.to_string());
    let forbidden = ISLAND_AREA + 100.0 * std::f64::consts::PI;
    for (files, area) in [
        ("a.plan", 300.0 * 250.0),
        ("pond.geojson --area a.plan", 300.0 * 250.0),
        ("pond.geojson --keep-out a.plan", 400.0 * 250.0),
    ] {
        let planned = plan(&folder, files);
        assert!(
            planned.has_area(area - forbidden) && planned.distance_to(&[buoy]) >= 15.0,
            "{files}"
        );
    }
}

#[test]
fn a_folder_of_a_kml_can_be_chosen() {
    let folder = pond::folder();
    let [water, land] = [("Water", shore()), ("Land", island())].map(|(name, ring)| {
        format!(
            "<Folder><name>{name}</name><Placemark>{}</Placemark></Folder>",
            pond::kml_polygon(&ring)
        )
    });
    folder.write("a.kml", format!("<kml>{water}{land}</kml>"));
    let planned = plan(&folder, "a.kml:water");
    assert!(planned.has_area(AREA));
    planned.says(&["\"Land\"", "another layer"]);
    folder.refuse("plan a.kml:Sea --radius 9", 1, "from \"Water\" (1 polygon(s)), \"Land\"");
}

#[test]
fn a_fault_is_named_by_its_file_and_place() {
    let folder = pond::folder();
    for (name, content, advice) in [
        ("k.wkt", "POINT (1 1)\n\nPOLYGN ((0 0, 1 0, 1 1))", "k.wkt: line 3"),
        ("k.wkt", "POLYGON ((0 0, 9 0, 9 9)), (1 1, 2 1, 2 2))", "k.wkt: line 1"),
        ("k.wkt", "POLYGON ((0 0, 9 0 9 9, 0 9))", "k.wkt: line 1"),
        ("k.wkt", "POINT (1 1)\nPOLYGON ((0 0, 4 4, 4 0, 0 4))", "k.wkt: line 2 crosses itself"),
        ("k.csv", "x,y\n0,0\n\n9,\n9,9", "k.csv: line 4"),
        ("k.kml", "<kml>\n<Point><coordinates>8;-53</coordinates></Point></kml>", "k.kml: line 2"),
        ("k.geojson", "{\"type\": \"Point\",\n\"coordinates\": [8, true]}", "line 2"),
    ] {
        folder.write(name, content);
        folder.refuse(&format!("plan pond.geojson --radius 20 --keep-out {name}"), 1, advice);
    }
}

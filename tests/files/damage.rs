//! No reader panics or hangs on a file that is cut short or garbled. Set PROPTEST_CASES for more.

use crate::support::binary::{geopackage, geotiff, shapefile, wkb, wkb_line, zip};
use crate::support::command::Folder;
use crate::support::floor::Floor;
use crate::support::oracle;

const TRIANGLE: [[f64; 2]; 4] = [[6.0, 52.0], [6.0001, 52.0], [6.0, 52.0001], [6.0, 52.0]];

fn damaged(original: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    const SNIPPETS: [&[u8]; 9] =
        [b"nan", b"1e999", b"-", b"(", b"]", b"\0", b"99999999", b",", b"\xff\xfe"];
    let (mut bytes, at) = (original.to_vec(), random.usize(..original.len()));
    match random.u8(..5) {
        4 => bytes[at..].iter_mut().take(4).for_each(|byte| *byte = [0xff, 0x7f][at % 2]),
        0 => bytes.truncate(at),
        1 => bytes[at] = random.u8(..),
        2 => drop(bytes.drain(at..(at + random.usize(1..9)).min(original.len()))),
        _ => drop(bytes.splice(at..at, SNIPPETS[random.usize(..SNIPPETS.len())].iter().copied())),
    }
    bytes
}

/// Each of `samples` is a file, and a command that reads it.
fn survive_damage(folder: &Folder, samples: &[(&str, &str)]) {
    let cases = std::env::var("PROPTEST_CASES").map_or(60, |cases| cases.parse().unwrap());
    for (file, command) in samples {
        let original = std::fs::read(folder.path(file)).unwrap();
        let command = format!("{command} --radius 2 --clearance 0 --backend mst");
        folder.succeed(&command);
        for seed in 0..cases {
            folder.write(file, damaged(&original, &mut fastrand::Rng::with_seed(seed)));
            let run = folder.run(&command);
            let is_orderly = matches!(run.code, Some(0..=2))
                && !run.err.contains("panicked")
                && !run.err.contains("has a fault");
            assert!(is_orderly, "{file}, seed {seed}: {}", run.err);
        }
        folder.write(file, original);
    }
}

#[test]
fn depth_files_survive_damage() {
    let folder = Folder::new();
    folder.write("m.asc", Floor::new([6, 5], 4.0, |[x, _]| x).ascii([0.0; 2], 1.0));
    let row = |[x, y]: [f64; 2]| format!("{x:.2},{y:.2},{:.1}\n", 3.0 + x);
    let rows: String = oracle::lattice(30, [20.0, 15.0]).map(row).collect();
    folder.write("m.csv", format!("x,y,depth\n{rows}"));
    survive_damage(
        &folder,
        &[("m.asc", "plan m.asc --vertical down"), ("m.csv", "plan m.csv --min-depth 1")],
    );
}

#[test]
fn glider_files_survive_damage() {
    let folder = Folder::new();
    folder.succeed(
        "plan room.wkt --origin 6,52 --radius 4 --turn-radius 0 -o goto_l10.ma -o targets -o m.bhv",
    );
    folder.write("open.wkt", "POLYGON ((-5 -5, 15 -5, 15 13, -5 13, -5 -5))");
    survive_damage(
        &folder,
        &[
            ("goto_l10.ma", "score open.wkt goto_l10.ma --origin 6,52"),
            ("targets", "score open.wkt targets --origin 6,52"),
            ("m.bhv", "score open.wkt m.bhv --origin 6,52"),
        ],
    );
}

#[test]
fn logs_survive_damage() {
    let folder = Folder::new();
    let earth = coverage_planner::Georeference::new([6.0, 52.0]).unwrap();
    for name in ["a.mcap", "zstd.mcap", "a.BIN", "a.tlog", "a.nmea", "a.nc", "a.dba"] {
        let fix = |second: u8| {
            let metres = [1.0 + f64::from(second) / 3.0, 1.0];
            (
                1.78e9 + f64::from(second),
                if name.ends_with("mcap") { metres } else { earth.to_degrees(metres) },
            )
        };
        folder.write_log(name, &(0..20).map(fix).collect::<Vec<_>>());
        survive_damage(&folder, &[(name, &format!("score room.wkt {name} --origin 6,52"))]);
    }
}

#[test]
fn pictures_survive_damage() {
    let folder = Folder::new();
    let chart = image::RgbImage::from_fn(12, 9, |x, y| {
        image::Rgb(if x * y % 7 == 3 { [0; 3] } else { [254; 3] })
    });
    for ending in ["png", "bmp", "jpg", "pgm"] {
        let image = image::DynamicImage::from(chart.clone());
        let image = if ending == "pgm" { image.grayscale() } else { image };
        image.save(folder.path(&format!("m.{ending}"))).unwrap();
        let keys =
            "resolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.6\nfree_thresh: 0.2";
        folder.write(&format!("{ending}.yaml"), format!("image: m.{ending}\n{keys}"));
    }
    folder.write("m.pgw", "1\n0\n0\n-1\n0.5\n8.5\n");
    folder.write("m.tif", geotiff(8));
    survive_damage(
        &folder,
        &[
            ("png.yaml", "plan png.yaml"),
            ("m.png", "plan png.yaml"),
            ("m.bmp", "plan bmp.yaml"),
            ("m.pgm", "plan pgm.yaml"),
            ("m.jpg", "plan m.jpg --water fefefe --resolution 1"),
            ("m.pgw", "plan m.png --water fefefe"),
            ("m.tif", "plan m.tif --water ffffff"),
        ],
    );
}

#[test]
fn outlines_survive_damage() {
    let folder = Folder::new();
    folder.write("c.yaml", "version: 1\nclearance: 0.25\nangle: auto\n");
    folder.write(
        "a.geojson",
        serde_json::json!({"type": "Polygon", "coordinates": [TRIANGLE]}).to_string(),
    );
    folder.write(
        "a.kml",
        "<kml><Polygon><coordinates>6,52 6.0001,52 6,52.0001</coordinates></Polygon></kml>",
    );
    folder.write("a.poly", "# pond\n52 6\n52 6.0001\n52.0001 6\n");
    folder.write("a.csv", "name;lat;lon\na;52;6\nb;52;6,0001\nc;52°0'0.4\"N;6\n");
    folder.write("two.wkt", "SRID=28992;POLYGON ((155000 463000, 155009 463000, 155009 463009))\nPOLYGON ((155006 463001, 155008 463001, 155008 463003))");
    folder.write("k.wkt", "POINT (1 1)\nLINESTRING (2 2, 3 7)\nPOLYGON ((7 1, 8 1, 8 2))");
    shapefile(&folder, "s", &[TRIANGLE.into()]);
    folder.write("s.zip", zip(&folder, &["s.shp", "s.prj"]));
    folder.write("a.kmz", zip(&folder, &["a.kml"]));
    geopackage(&folder, "a.gpkg", 4326, &wkb(10, 1, &wkb_line(2, &TRIANGLE)));
    let maps = [
        "room.wkt",
        "two.wkt",
        "a.geojson",
        "a.kml",
        "a.poly",
        "a.csv",
        "s.shp",
        "s.zip",
        "a.kmz",
        "a.gpkg",
    ];
    maps.iter().for_each(|map| survive_damage(&folder, &[(map, &format!("plan {map}"))]));
    survive_damage(
        &folder,
        &[
            ("s.shx", "plan s.shp"),
            ("s.prj", "plan s.shp"),
            ("k.wkt", "plan room.wkt --keep-out k.wkt"),
            ("two.wkt", "plan two.wkt --area two.wkt"),
            ("c.yaml", "plan room.wkt --config c.yaml"),
        ],
    );
}

#[test]
fn routes_survive_damage() {
    let folder = Folder::new();
    let routes =
        ["r.json", "r.csv", "r.gpx", "r.kml", "r.geojson", "r.plan", "r.waypoints", "log.csv"];
    folder.succeed(&format!(
        "plan room.wkt --radius 2 --clearance 0.1 --backend mst --origin 6,52 -o {}",
        routes[..7].join(" -o ")
    ));
    folder.write("log.csv", "time,x,y\n10:00:00,1,1\n10:00:01,2,1\n10:00:02,3,1\n11:00:00,9,7\n");
    for route in routes {
        survive_damage(&folder, &[(route, &format!("score room.wkt {route} --origin 6,52"))]);
    }
    survive_damage(&folder, &[("r.plan", "plan r.plan")]);
}

//! The released commands, flags, exit statuses and output keys.

use super::{folder_with_stored_files, write_grid};
use crate::support::command::Folder;
use serde_json::Value;

/// The flags that `plan`, `score` and `compare` share, but for `--backend` and a chart's.
const JOB: &str = "--area area.wkt --keep-out keep-out.wkt --keep-out mask.yaml --prior prior.yaml \
    --resume track.csv --config config-1.yaml --current 0.1,-0.1 --radius 1 --clearance 0.2 \
    --coverage 95 --angle -10 --metric anisotropic --speed 1.5 --turn-radius 0 --vehicles 1 \
    --split auto --time-limit 60 --sensor arctan --detection-rate 8 --sensor-sharpness 9 \
    --turn-cost 2 --planning-time 1e5 --seed 3 --occupied-threshold 60 --allow-unknown \
    --origin 15,60 --crs local";
const EVERY_OUTPUT: &str = "-o a.json -o a.csv -o a.svg -o a.png -o a.geojson -o a.kml -o a.gpx -o a.plan --output a.waypoints";

fn folder() -> Folder {
    let folder = folder_with_stored_files();
    folder.write("area.wkt", "POLYGON ((0 0, 9 0, 9 7, 0 7, 0 0))");
    folder.write("keep-out.wkt", "POLYGON ((8 0, 9 0, 9 1, 8 1, 8 0))");
    folder.write("track.csv", "x,y\n1,1\n3,1\n");
    folder.write("boat.yaml", "version: 1\nsensor_radius: 1\n");
    write_grid(&folder, "mask", 0, 100);
    write_grid(&folder, "prior", 50, 100);
    let water = image::RgbImage::from_pixel(40, 30, image::Rgb([0x9c, 0xc0, 0xf9]));
    water.save(folder.path("chart.png")).unwrap();
    folder
}

#[test]
fn every_flag_is_accepted() {
    let folder = folder();
    let with_corners = "chart.png --water 9cc0f9~20 --corners 15,60.001,15.002,60";
    let with_resolution = "chart.png --water 156,192,249 --resolution 2";
    for command in [
        format!("plan room.wkt {JOB} --backend ocp --start 1,1,0 --end 2,2 {EVERY_OUTPUT}"),
        format!("score room.wkt track.csv {JOB} --backend ocp {EVERY_OUTPUT}"),
        format!("compare room.wkt room.wkt {JOB} --start 1,1 -o c.svg --output c.png"),
        "plan room.wkt --radius 1 --open --allow-unknown=false --start 1,1 --start 9,7".into(),
        "plan room.wkt --radius 1 --angle auto --time-limit none".into(),
        "compare --random 1".into(),
        format!("plan {with_corners} --radius 20 --crs wgs84 --start 15.001,60.0005"),
        format!("plan {with_resolution} --radius 20"),
        format!("score {with_corners} track.csv --radius 20"),
        format!("score {with_resolution} track.csv --radius 20"),
        format!("compare {with_corners} --radius 20"),
        format!("compare {with_resolution} --radius 20"),
        format!("extract {with_corners} --crs wgs84 -o w.yaml -o w.wkt --output w.geojson"),
        "extract chart.png --water auto --resolution 2 --start 9,9 --origin 15,60 -o w.yml".into(),
        "--help".into(),
        "--version".into(),
        "plan -h".into(),
    ] {
        folder.succeed(&command);
    }
}

#[test]
fn every_choice_is_accepted() {
    let folder = folder();
    for (flag, choices) in [
        ("--backend", "mst mst-hex tsp ocp auto"),
        ("--metric", "anisotropic euclidean"),
        ("--sensor", "disc arctan poisson"),
        ("--vehicles 2 --split", "auto path area tree"),
    ] {
        for choice in choices.split(' ') {
            folder.succeed(&format!("plan room.wkt --config boat.yaml {flag} {choice}"));
        }
    }
}

#[test]
fn exit_statuses_keep_their_meaning() {
    let folder = folder();
    folder.write("through-the-pillar.csv", "x,y\n1,4\n9,4\n");
    for (status, command) in [
        (0, "score room.wkt track.csv --radius 1"),
        (1, "score room.wkt through-the-pillar.csv --radius 1"),
        (1, "plan room.wkt --radius 1 --start 5,4"),
        (1, "plan absent.wkt --radius 1"),
        (2, "plan room.wkt"),
        (2, "plan room.wkt --radius -1"),
        (2, "plan room.wkt --radius 1 --no-such-flag"),
        (2, "plan room.wkt --radius 1 -o plan.doc"),
        (2, ""),
    ] {
        assert_eq!(folder.run(command).code, Some(status), "{command}");
    }
}

/// Fails unless `now` has every key of `then`, with the same kind of value.
fn assert_same_shape(then: &Value, now: &Value, path: &str) {
    assert_eq!(std::mem::discriminant(then), std::mem::discriminant(now), "{path}: {now}");
    match then {
        Value::Object(members) => {
            for (key, member) in members {
                assert_same_shape(member, &now[key], &format!("{path}.{key}"));
            }
        }
        Value::Array(items) if items[0].is_array() => {
            assert_eq!(
                items[0].as_array().map(Vec::len),
                now[0].as_array().map(Vec::len),
                "{path}"
            );
        }
        Value::Array(items) => assert_same_shape(&items[0], &now[0], &format!("{path}[0]")),
        _ => {}
    }
}

#[test]
fn plans_keep_their_keys_and_columns() {
    let folder = folder();
    let job = "--radius 1 --clearance 0.3 --origin 15,60 -o now.json -o now.csv -o now.geojson";
    for command in ["plan room.wkt --start 0.1,1", "score room.wkt plan-1.json"] {
        folder.succeed(&format!("{command} {job}"));
        assert_same_shape(&folder.json("plan-1.json"), &folder.json("now.json"), "plan");
        assert_same_shape(&folder.json("plan-1.geojson"), &folder.json("now.geojson"), "geojson");
        let header = |file| folder.text(file).lines().next().unwrap().to_owned() + ",";
        assert!(header("now.csv").starts_with(&header("plan-1.csv")));
    }
    assert_eq!(folder.json("now.json")["backend"], "external");
}

//! No reader panics on truncated or mutated input.
#![allow(clippy::unwrap_used)]

mod support;

use support::command::Folder;

fn damaged(original: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    const SNIPPETS: [&[u8]; 9] =
        [b"nan", b"1e999", b"-", b"(", b"]", b"\0", b"99999999", b",", b"\xff\xfe"];
    let (mut bytes, at) = (original.to_vec(), random.usize(..original.len()));
    match random.u8(..4) {
        0 => bytes.truncate(at),
        1 => bytes[at] = random.u8(..),
        2 => drop(bytes.drain(at..(at + random.usize(1..9)).min(original.len()))),
        _ => drop(bytes.splice(at..at, SNIPPETS[random.usize(..SNIPPETS.len())].iter().copied())),
    }
    bytes
}

#[test]
fn every_reader_survives_damage() {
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
    folder.write("c.yaml", "version: 1\nclearance: 0.25\nangle: auto\n");
    folder.write(
        "a.geojson",
        r#"{"type": "Polygon", "coordinates": [[[6, 52], [6.0001, 52], [6, 52.0001]]]}"#,
    );
    folder.write(
        "a.kml",
        "<kml><Polygon><coordinates>6,52 6.0001,52 6,52.0001</coordinates></Polygon></kml>",
    );
    folder.succeed(
        "plan room.wkt --radius 2 --backend mst --origin 6,52 -o r.json -o r.csv -o r.gpx",
    );

    let cases = std::env::var("PROPTEST_CASES").map_or(60, |cases| cases.parse().unwrap());
    for (file, command) in [
        ("room.wkt", "plan room.wkt"),
        ("a.geojson", "plan a.geojson"),
        ("a.kml", "plan a.kml"),
        ("png.yaml", "plan png.yaml"),
        ("m.png", "plan png.yaml"),
        ("m.bmp", "plan bmp.yaml"),
        ("m.pgm", "plan pgm.yaml"),
        ("m.jpg", "plan m.jpg --water fefefe --resolution 1"),
        ("m.pgw", "plan m.png --water fefefe"),
        ("c.yaml", "plan room.wkt --config c.yaml"),
        ("r.json", "score room.wkt r.json"),
        ("r.csv", "score room.wkt r.csv"),
        ("r.gpx", "score room.wkt r.gpx --origin 6,52"),
    ] {
        let (original, command) = (
            std::fs::read(folder.path(file)).unwrap(),
            format!("{command} --radius 2 --backend mst"),
        );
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

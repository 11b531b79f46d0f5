//! Finding the water in a chart.

use crate::support::command::Folder;
use crate::support::{oracle, rectangle};
use coverage_planner::formats::read_grid;
use geo::{Area, BooleanOps, Contains};
use image::{Rgb, RgbImage};

const SIZE: [u32; 2] = [120, 80];

/// A slanting shore, a round island, a pond inland, and a pier one pixel wide.
fn is_land(x: u32, y: u32) -> bool {
    let is_pond = x < 8 && y < 5;
    !is_pond
        && (3 * y + x < 75
            || x.abs_diff(90).pow(2) + y.abs_diff(50).pow(2) < 60
            || x == 40 && y < 50)
}

fn with_chart() -> Folder {
    let pixel = |x, y| match () {
        _ if x == 40 && (20..50).contains(&y) => Rgb([195, 213, 243]),
        _ if is_land(x, y) => Rgb([232, 234, 237]),
        _ if y == 65 && x % 6 < 4 => Rgb([110, 160, 245]),
        _ => Rgb([156, 192, 249]),
    };
    let (folder, chart) = (Folder::new(), RgbImage::from_fn(SIZE[0], SIZE[1], pixel));
    chart.save(folder.path("chart.png")).unwrap();
    let jpeg = std::fs::File::create(folder.path("chart.JPG")).unwrap();
    chart.write_with_encoder(image::codecs::jpeg::JpegEncoder::new_with_quality(jpeg, 92)).unwrap();
    folder
}

fn is_sea(x: u32, y: u32) -> bool {
    !is_land(x, y) && 3 * y + x >= 75
}

/// How many cells of the extracted map differ from the true sea.
fn wrong_cells(folder: &Folder) -> usize {
    let grid = read_grid(folder.path("sea.yaml")).unwrap().content;
    assert_eq!((grid.width(), grid.height(), grid.resolution()), (120, 80, 2.0));
    let is_wrong = |&(index, &cell): &(usize, &i8)| {
        (cell == 0) != is_sea(index as u32 % 120, 79 - index as u32 / 120)
    };
    grid.cells().iter().enumerate().filter(is_wrong).count()
}

#[test]
fn marks_are_water_but_thin_piers_and_islands_are_not() {
    let folder = with_chart();
    for water in
        ["9cc0f9", "#9CC0F9~10", "156,192,249", "140-170,180-210,235-255", "auto --start 20,20"]
    {
        let run = folder
            .succeed(&format!("extract chart.png --resolution 2 -o sea.yaml --water {water}"));
        assert_eq!(wrong_cells(&folder), 0, "{water}");
        assert!(run.err.contains("80 pixels"), "{}", run.err);
    }
    folder.succeed("extract chart.JPG --resolution 2 -o sea.yaml --water 9cc0f9");
    assert!(wrong_cells(&folder) < 40);
}

#[test]
fn simplifying_never_turns_land_into_water() {
    let folder = with_chart();
    folder.succeed("extract chart.png --resolution 1 --water 9cc0f9 -o sea.wkt");
    let sea = oracle::polygons_in(folder.path("sea.wkt"));
    let mut pixels = 0.0;
    for (x, y) in (0..SIZE[0]).flat_map(|x| (0..SIZE[1]).map(move |y| (x, y))) {
        let pixel =
            oracle::shape(&rectangle(x.into(), (79 - y).into(), (x + 1).into(), (80 - y).into()));
        pixels += f64::from(is_sea(x, y));
        assert!(is_sea(x, y) || sea.intersection(&pixel).unsigned_area() < 1e-5, "{x} {y}");
    }
    assert!(sea.unsigned_area() > 0.99 * pixels && sea.0[0].exterior().0.len() < 25);
}

#[test]
fn a_route_on_a_chart_keeps_off_the_land_and_is_drawn_over_it() {
    let folder = with_chart();
    let job = "--radius 8 --clearance 3";
    folder.succeed(&format!("plan chart.png --resolution 2 --water auto --start 20,20 {job} --backend tsp -o p.json -o p.png -o p.svg"));
    folder.succeed("extract chart.png --resolution 2 --water 9cc0f9 -o sea.yaml");
    folder.succeed(&format!("score sea.yaml p.json {job}"));
    assert_eq!(
        image::open(folder.path("p.png")).unwrap().into_rgb8().get_pixel(300, 60).0,
        [232, 234, 237]
    );
    assert!(folder.text("p.svg").contains("data:image/png"));
}

#[test]
fn corners_and_a_world_file_place_a_chart_alike() {
    let folder = with_chart();
    let extract = |flags: &str| {
        folder.succeed(&format!(
            "extract chart.png --water 9cc0f9 -o sea.geojson -o sea.yaml {flags}"
        ));
        oracle::polygons_in(folder.path("sea.geojson")).0.remove(0)
    };
    let by_corners = extract("--corners 5,43.008,5.012,43");
    folder.write("chart.PGW", "0.0001\r\n0\r\n0\r\n-0.0001\r\n5.00005\r\n43.00795\r\n");
    assert!(by_corners.xor(&extract("")).unsigned_area() < 1e-6 * by_corners.unsigned_area());
    assert!(
        by_corners.contains(&geo::Point::new(5.001, 43.001))
            && !by_corners.contains(&geo::Point::new(5.009, 43.003))
    );

    // The extracted grid keeps its place, and routes on it are safe on the chart.
    folder.succeed("plan sea.yaml --radius 40 --clearance 9 --backend mst -o p.gpx");
    folder.succeed("score chart.png p.gpx --water 9cc0f9 --radius 40");
}

#[test]
fn a_chart_that_cannot_be_used_says_why() {
    let folder = with_chart();
    for (flags, code, advice) in [
        ("", 1, "--water"),
        ("--water 9cc0f9", 1, "--resolution"),
        ("--water blue --resolution 1", 2, "156,192,249"),
        ("--water auto --resolution 1", 1, "--start"),
        ("--water ff0000 --resolution 1", 1, "no pixel"),
        ("--water 9cc0f9 --resolution 0", 1, "cell size"),
        ("--water 9cc0f9 --resolution 1 -o p.plan", 2, "corners"),
    ] {
        folder.refuse(&format!("plan chart.png --radius 5 {flags}"), code, advice);
    }
}

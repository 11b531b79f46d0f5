//! Depth files in plain text. tests/readers has those that GDAL and netCDF4 write.

use crate::support::command::Folder;
use crate::support::floor::Floor;
use crate::support::oracle;

const JOB: &str = "--radius 60 --backend mst --start 900,100 -o plan.json";

fn with_floor() -> Folder {
    let (folder, floor) = (Folder::new(), Floor::slope_with_a_shoal());
    folder.write("down.asc", floor.ascii([0.0; 2], 1.0));
    folder.write("up.asc", floor.ascii([0.0; 2], -1.0));
    folder
}

/// The square metres that are deep enough.
fn water(folder: &Folder, flags: &str) -> f64 {
    folder.succeed(&format!("plan {flags} {JOB}"));
    folder.metric("plan.json", "coverable_area") + folder.metric("plan.json", "unreachable_area")
}

/// The same floor as rows of x, y and a depth times `sign`.
fn soundings(header: &str, separator: &str, sign: f64) -> String {
    let floor = Floor::slope_with_a_shoal();
    let row = |(index, depth): (usize, &f64)| {
        let [x, y] = [index % floor.columns, index / floor.columns].map(|cell| 10 * cell + 5);
        format!("{x}{separator}{y}{separator}{}\n", sign * depth)
    };
    header.to_owned() + &floor.depths.iter().enumerate().map(row).collect::<String>()
}

#[test]
fn every_way_of_giving_the_floor_blocks_the_same_water() {
    let folder = with_floor();
    folder.write("floor.xyz", soundings("", " ", -1.0));
    folder.write("named.csv", soundings("x,y,elevation\n", ",", -1.0));
    folder.write("feet.csv", soundings("x;y;Depth (ft)\n", ";", 1.0 / 0.3048));
    folder.write("sea.wkt", "POLYGON ((-50 -50, 1100 -50, 1100 900, -50 900, -50 -50))");
    for map in [
        "down.asc --vertical down",
        "up.asc --vertical up",
        "floor.xyz --vertical up",
        "named.csv",
        "feet.csv",
        "sea.wkt --depth down.asc --vertical down",
    ] {
        // 10 m is reached 100 m out, and the shoal takes a hectare.
        let area = water(&folder, &format!("{map} --min-depth 10"));
        assert!((area - (900.0 * 800.0 - 1e4)).abs() < 1.0, "{map}: {area}");
    }
}

#[test]
fn the_tide_opens_and_closes_water() {
    let folder = with_floor();
    let at = |level: f64| {
        water(&folder, &format!("down.asc --vertical down --min-depth 10 --water-level {level}"))
    };
    assert!((at(-4.0) - (800.0 * 800.0 - 1e4)).abs() < 1.0);
    assert!((at(11.0) - 1000.0 * 800.0).abs() < 1.0);
}

#[test]
fn a_route_keeps_its_clearance_from_shallows_and_from_cells_with_no_depth() {
    let (folder, mut floor) = (Folder::new(), Floor::slope_with_a_shoal());
    floor.depths.iter_mut().step_by(337).for_each(|depth| *depth = f64::NAN);
    folder.write("floor.asc", floor.ascii([0.0; 2], 1.0));
    water(&folder, "floor.asc --vertical down --min-depth 8 --clearance 12");
    let kept = oracle::clearance(&floor.water(8.0), &folder.routes("plan.json")[0]);
    assert!(kept >= 12.0 && (kept - folder.metric("plan.json", "least_clearance")).abs() < 1e-6);
}

#[test]
fn which_way_is_up_is_asked_for_where_there_is_doubt() {
    let folder = with_floor();
    for file in ["down.asc", "up.asc"] {
        folder.refuse(&format!("plan {file} --min-depth 2 {JOB}"), 1, "give --vertical up");
    }
    folder.write("misnamed.csv", soundings("x,y,depth\n", ",", -1.0));
    folder.refuse(&format!("plan misnamed.csv --min-depth 2 {JOB}"), 1, "does not fit");
    assert!(water(&folder, "misnamed.csv --min-depth 2 --vertical up") > 7e5);

    folder.write("named.csv", soundings("x,y,elevation\n", ",", -1.0));
    folder.refuse(&format!("plan named.csv --vertical down {JOB}"), 1, "take land for water");

    folder.write("wet.asc", Floor::new([100, 80], 10.0, |_| 9.0).ascii([0.0; 2], -1.0));
    let warnings = folder.succeed(&format!("plan wet.asc {JOB}")).err;
    assert!(warnings.contains("read as heights"));
}

#[test]
fn a_start_that_is_aground_is_told_its_depth() {
    let folder = with_floor();
    let plan =
        |start| format!("plan down.asc --vertical down --min-depth 10 --radius 60 --start {start}");
    folder.refuse(&plan("45,100"), 1, "in 7.80 m of water");
    folder.refuse(&plan("500,400"), 1, "1.00 m above the water");
}

#[test]
fn scattered_soundings_give_no_depth_where_there_are_none() {
    let folder = Folder::new();
    let is_sounded = |&[x, y]: &[f64; 2]| (x - 500.0).hypot(y - 400.0) > 150.0;
    let places = oracle::lattice(6000, [1000.0, 800.0]).filter(is_sounded);
    let rows: String = places.map(|[x, y]| format!("{x},{y},{}\n", 6.0 + x / 25.0)).collect();
    folder.write("lake.csv", format!("x,y,depth\n{rows}40000,400,50\n"));
    let area = water(&folder, "lake.csv --min-depth 10");
    let expected = 900.0 * 800.0 - std::f64::consts::PI * 150.0 * 150.0;
    assert!((0.93 * expected..=expected).contains(&area), "{area} of {expected}");
    let route = oracle::steps(&folder.routes("plan.json")[0]);
    assert!(oracle::distance_to_route(&route, [500.0, 400.0]) > 140.0);
}

#[test]
fn a_grid_that_is_cut_short_or_lies_elsewhere_is_refused() {
    let folder = with_floor();
    let whole = folder.text("down.asc");
    folder.write("cut.asc", &whole[..=whole[..whole.len() / 2].rfind('\n').unwrap()]);
    folder.refuse(&format!("plan cut.asc --vertical down {JOB}"), 1, "give the whole file");
    folder.write("far.asc", Floor::slope_with_a_shoal().ascii([9e4; 2], 1.0));
    folder.refuse("plan room.wkt --depth far.asc --vertical down --radius 1", 1, "nowhere near");
}

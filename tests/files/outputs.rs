//! No output destroys an input, or leaves a mission that must not be driven.

use crate::support::pond;
use std::os::unix::fs::{PermissionsExt, symlink};

#[test]
fn an_output_over_an_input_is_refused_by_any_name() {
    let folder = pond::folder();
    image::GrayImage::from_pixel(9, 9, [254].into()).save(folder.path("hall.png")).unwrap();
    let keys =
        "resolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.6\nfree_thresh: 0.2";
    folder.write("hall.yaml", format!("image: hall.png\n{keys}"));
    folder.write("track.csv", "x,y\n1,1\n2,1\n");
    folder.write("a_1.plan", "precious");
    std::fs::create_dir(folder.path("sub")).unwrap();
    symlink("pond.geojson", folder.path("soft.geojson")).unwrap();
    symlink(".", folder.path("here")).unwrap();
    std::fs::hard_link(folder.path("track.csv"), folder.path("hard.csv")).unwrap();
    std::fs::hard_link(folder.path("hall.png"), folder.path("water.pgm")).unwrap();
    for (command, input) in [
        ("plan pond.geojson --radius 50 -o sub/../pond.geojson", "pond.geojson"),
        ("plan soft.geojson --radius 50 -o here/pond.geojson", "pond.geojson"),
        ("plan pond.geojson:lake --radius 50 -o soft.geojson", "pond.geojson"),
        ("plan hall.yaml --radius 2 -o hall.png", "hall.png"),
        ("compare room.wkt --radius 2 --prior hall.yaml -o hall.png", "hall.png"),
        ("plan room.wkt --radius 2 --resume track.csv -o hard.csv", "track.csv"),
        ("score room.wkt track.csv --radius 2 -o track.csv", "track.csv"),
        ("plan pond.geojson --radius 50 --keep-out a_1.plan --vehicles 2 -o a.plan", "a_1.plan"),
        ("extract hall.png --water fefefe --resolution 1 -o water.yaml", "hall.png"),
    ] {
        let before = std::fs::read(folder.path(input)).unwrap();
        folder.refuse(command, 2, "would overwrite");
        assert_eq!(std::fs::read(folder.path(input)).unwrap(), before, "{command}");
    }
}

#[test]
fn an_output_that_cannot_be_written_stops_all_of_them_before_planning() {
    let folder = pond::folder();
    std::fs::create_dir(folder.path("taken.png")).unwrap();
    let locked = folder.write("locked.csv", "precious");
    std::fs::set_permissions(locked, PermissionsExt::from_mode(0o444)).unwrap();
    let too_long = "a".repeat(300) + ".svg";
    for (output, advice) in
        [("taken.png", "folder"), ("locked.csv", "read-only"), (&too_long, "another name")]
    {
        folder.refuse(&format!("plan room.wkt --radius 1 -o first.json -o {output}"), 2, advice);
        assert!(!folder.path("first.json").exists());
    }
}

#[test]
fn an_unsafe_route_gets_its_picture_and_no_mission() {
    let folder = pond::folder();
    let across = pond::wkt(&[[20.0, 150.0], [380.0, 150.0]].map(pond::at));
    folder.write("r.wkt", format!("SRID=4326;LINESTRING ({across})"));
    let outputs = "r.wkt --radius 20 -o m.waypoints -o m.plan -o m.svg";
    folder.refuse(&format!("score holed.geojson {outputs}"), 1, "m.plan: not written");
    assert_eq!(
        ["m.waypoints", "m.plan", "m.svg"].map(|file| folder.path(file).exists()),
        [false, false, true]
    );
    folder.succeed(&format!("score pond.geojson {outputs}"));
    assert!(folder.path("m.waypoints").exists());
}

#[test]
fn missions_left_from_an_earlier_plan_are_named_and_kept() {
    let folder = pond::folder();
    folder.write("m_2026.plan", "another survey");
    let left = |flags: &str| {
        let warnings = pond::plan(&folder, &format!("pond.geojson {flags} -o m.plan")).warnings;
        let lines = warnings.lines().filter(|line| line.contains("earlier plan"));
        lines.map(|line| line.split(' ').nth(2).unwrap()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(left("--vehicles 3"), "");
    assert_eq!(left("--vehicles 2"), "m_2.plan");
    assert_eq!(left("--max-items 15"), "m_0.plan m_1.plan");
    assert!(left("").starts_with("m_part1.plan m_part2.plan"));
    assert_eq!(left("--vehicles 3"), "m.plan");
    assert_eq!(left("--vehicles 2"), "m_2.plan");
    assert!(folder.path("m_2.plan.old2").exists() && folder.path("m_2026.plan").exists());
}

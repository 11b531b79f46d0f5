//! Walls block the view, and keep-outs do not.

use crate::support::command::Folder;

const PILLAR: &str = "POLYGON ((4 3, 6 3, 6 5, 4 5, 4 3))";

#[test]
fn a_pillar_casts_the_shadow_that_geometry_gives_and_a_keep_out_casts_none() {
    let folder = Folder::new();
    folder.write("hall.wkt", "POLYGON ((0 0, 10 0, 10 8, 0 8, 0 0))");
    folder.write("pillar.wkt", PILLAR);
    folder.write("glance.csv", "x,y\n1,4\n1.0001,4\n");
    let seen = |map: &str| {
        folder.succeed(&format!(
            "score {map} glance.csv --crs local --radius 12 --line-of-sight -o seen.json"
        ));
        folder.metric("seen.json", "covered_area")
    };
    // From 3 m away, the shadow widens from 2 m to 6 m over 6 m, and holds the pillar.
    // Each of its two edges is true to within one ray, which is 0.6 m2.
    assert!((seen("room.wkt") - (80.0 - 24.0)).abs() < 1.2);
    assert!((seen("hall.wkt --keep-out pillar.wkt") - (80.0 - 4.0)).abs() < 0.3);
}

#[test]
fn the_route_enters_a_room_that_a_plain_disc_would_see_through_its_wall() {
    let folder = Folder::new();
    let rooms = "POLYGON ((0 0, 12 0, 12 4, 0 4, 0 2.1, 11 2.1, 11 1.9, 0 1.9, 0 0))";
    folder.write("rooms.wkt", rooms);
    let job = "rooms.wkt --radius 4 --clearance 0.2";
    for (name, flag) in [("plain", ""), ("walled", "--line-of-sight")] {
        folder.succeed(&format!("plan {job} --start 1,1 --open {flag} -o {name}.json"));
        folder.succeed(&format!("score {job} {name}.json --line-of-sight -o {name}-seen.json"));
    }
    assert!(folder.metric("plain-seen.json", "missed_percent") > 30.0);
    assert!(folder.metric("walled-seen.json", "missed_percent") <= 0.5);
    assert!(folder.routes("walled.json")[0].iter().any(|&[x, y]| x < 5.0 && y > 2.1));
}

use crate::support::command::Folder;
use crate::support::{oracle, plan_on, points, request};
use coverage_planner::{Backend, Polygon};

#[test]
fn a_wild_point_changes_nothing_near_the_map_and_draws_nothing_far_from_it() {
    let folder = Folder::new();
    let missed = |far: f64, sensor: &str| {
        folder.write("log.csv", format!("x,y\n1,1\n9,1\n{far},1\n9,1\n9,7\n"));
        let run = folder.run(&format!(
            "score room.wkt log.csv --radius 0.4 {sensor} -o s.json -o s.svg -o s.png"
        ));
        assert!(run.code == Some(1) && run.err.contains("collision"), "{}", run.err);
        assert!(folder.text("s.svg").len() < 200_000);
        folder.metric("s.json", "missed_percent")
    };
    for sensor in ["", "--line-of-sight", "--sensor poisson", "--sensor side-scan"] {
        assert!((missed(8e8, sensor) - missed(15.0, sensor)).abs() < 0.05, "{sensor}");
    }
}

#[test]
fn the_way_to_a_wild_fix_does_not_count_as_driven() {
    let folder = Folder::new();
    folder.write("log.csv", "x,y\n1,1\n2,1\n4e6,1\n2,1\n2,2\n");
    let run =
        folder.succeed("plan room.wkt --radius 0.5 --backend tsp --resume log.csv -o rest.json");
    assert!(run.err.contains("point 3: left out"), "{}", run.err);
    assert!(oracle::is_seen(&oracle::steps(&folder.routes("rest.json")[0]), 0.5, [7.0, 1.0]));
}

#[test]
fn an_outline_of_crowded_corners_keeps_its_clearance_and_its_room() {
    let corner = |number: u32| {
        let angle = std::f64::consts::TAU * f64::from(number) / 6000.0;
        let radius = 20.0 + 0.3 * f64::from(number * 7919 % 101) / 100.0;
        [radius * angle.cos(), radius * angle.sin()]
    };
    let field = Polygon::new((0..6000).map(corner).collect());
    let plan = plan_on(&field, &request(Backend::Tsp, [0.0, 0.0], 2.5, 2.0)).unwrap();
    assert!(oracle::clearance(&field, &points(&plan)) >= 2.0);
    assert!(plan.metrics.covered_area > 0.98 * std::f64::consts::PI * 400.0);
}

#[test]
fn the_radius_that_is_advised_fits() {
    let folder = Folder::new();
    folder.write("strip.wkt", "POLYGON ((0 0, 30000 0, 30000 2, 0 2, 0 0))");
    folder.write("step.csv", "x,y\n1,1\n2,1\n");
    for flags in ["--overlap 80", "--tracking-error 0.4"] {
        let score = |radius: &str| {
            folder.run(&format!("score strip.wkt step.csv {flags} --radius {radius}"))
        };
        let refusal = score("0.5").err;
        let advised = refusal.split("at least ").nth(1).unwrap().split(' ').next().unwrap();
        assert!(refusal.contains("radius of 0.5 m") && advised.len() <= 4, "{refusal}");
        assert_eq!(score(advised).code, Some(0));
    }
}

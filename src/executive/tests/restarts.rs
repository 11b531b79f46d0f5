use super::*;
use crate::geometry::length;

#[test]
fn a_job_goes_on_with_its_own_areas_settings_and_end_but_only_when_it_is_told_to() {
    let mut rig = Rig::new(Floor::two_rooms());
    let (end, keep_outs) = ([11.0, 1.0], vec![rectangle(9.0, 4.0, 10.0, 5.0)]);
    let goal = Goal {
        areas: two_areas(),
        keep_outs,
        end: Some(end),
        ..goal_with(&[("clearance", "0.4")])
    };
    let planned = rig.plan(goal).unwrap().metrics.length;
    rig.follow();
    rig.until_covered(45.0);
    rig.parameters.planning.sensor_radius = 0.2;
    rig.restart();
    let place = rig.robots[0].place;
    rig.run(30.0);
    let JobStatus { state, covered, message, .. } = rig.job();
    assert!(
        rig.robots[0].place == place
            && *state == JobState::Interrupted
            && message.contains("continue_job")
    );
    assert!(covered[0] > 40.0 && covered[1] > 80.0 && covered[2] < 10.0, "{covered:?}");

    rig.call(Service::ContinueJob).unwrap();
    assert!(rig.job().covered[0] > 40.0 && rig.call(Service::ContinueJob).is_err());
    let id = rig.follow();
    assert_eq!(rig.code(id), None);
    let robot = &rig.robots[0];
    assert!(robot.metres_driven() < 1.2 * planned && (robot.place - Point::from(end)).norm() < 0.1);
    let floor = Floor::two_rooms().with([9.0, 4.0, 10.0, 5.0]);
    assert!(robot.track.iter().all(|&at| floor.distance_to_walls(at) > 0.39));
    assert!(
        rig.job().state == JobState::Done
            && rig.job().covered.iter().all(|&percent| percent > 98.0)
    );

    rig.restart();
    assert!(rig.call(Service::ContinueJob).unwrap_err().contains("no job is unfinished"));
}

#[test]
fn a_closed_job_that_was_stopped_still_ends_where_it_began_and_within_its_time() {
    let mut rig = Rig::new(Floor::hall());
    rig.plan(goal_with(&[("time_limit", "40")])).unwrap();
    rig.run(20.0);
    rig.call(Service::Stop).unwrap();
    rig.run(100.0);
    rig.call(Service::ContinueJob).unwrap();
    let rest = rig.routes(0).pop().unwrap();
    assert!(
        rest.poses.last() == Some(&Point::new(1.0, 1.0)) && (15.0..20.3).contains(&rest.length())
    );
}

#[test]
fn a_battery_is_as_it_was_unless_the_vehicle_is_back_at_its_end() {
    for (is_carried_home, longest) in [(false, 0.0..=25.3), (true, 25.3..=40.0)] {
        let mut rig = Rig::new(Floor::hall());
        rig.plan(goal_with(&[("endurance", "40")])).unwrap();
        rig.run(15.0);
        rig.restart();
        if is_carried_home {
            rig.carry(0, [1.0, 1.0]);
        }
        rig.call(Service::ContinueJob).unwrap();
        let first_trip = length(&rig.routes(0).pop().unwrap().poses);
        assert!(longest.contains(&first_trip), "{first_trip}");
    }
}

#[test]
fn another_map_has_a_record_and_a_job_of_its_own() {
    for restarts in [false, true] {
        let mut rig = Rig::new(Floor::two_rooms());
        let (id, _) = rig.begin();
        rig.until_covered(50.0);
        let (place, cells) = (rig.robots[0].place, rig.heard.covered_cells);
        let go_to = |rig: &mut Rig, floor: Floor, place: Point| {
            (rig.robots[0].place, rig.floor) = (place, floor.clone());
            if restarts {
                rig.restart()
            } else {
                rig.show_map(floor)
            }
            rig.run(2.0);
        };
        go_to(&mut rig, Floor::upstairs(), Point::new(1.0, 1.0));
        assert!(restarts || rig.code(id) == Some(Code::FrameMismatch));
        assert!(rig.call(Service::ContinueJob).unwrap_err().contains("another map"));
        assert!(
            rig.heard.covered_cells < 150 && rig.job().state == JobState::NoJob && !rig.has_a_leg()
        );
        let [whole, rest] = [false, true]
            .map(|resume| rig.plan(Goal { resume, ..preview() }).unwrap().metrics.length);
        assert!(rest > 0.9 * whole);

        go_to(&mut rig, Floor::two_rooms(), place);
        assert!(rig.heard.covered_cells >= cells && rig.job().covered[0] > 49.0);
        rig.call(Service::ContinueJob).unwrap();
    }
}

#[test]
fn new_furniture_does_not_make_it_another_map() {
    let mut rig = Rig::new(Floor::two_rooms());
    rig.begin();
    rig.until_covered(30.0);
    rig.floor = Floor::two_rooms().with([9.0, 2.0, 10.0, 3.0]);
    rig.restart();
    rig.call(Service::ContinueJob).unwrap();
    assert!(rig.job().covered[0] > 29.0);
}

#[test]
fn coverage_of_one_lake_is_not_taken_for_another_s() {
    let mut rig = Rig::new(Floor::hall());
    let lake = |origin| Goal {
        origin: Some(origin),
        free_space: vec![rectangle(0.1, 0.1, 11.9, 5.9)],
        resume: true,
        ..Goal::default()
    };
    rig.plan(lake([6.0, 52.0])).unwrap();
    rig.until_covered(50.0);
    rig.plan(lake([7.0, 52.0])).unwrap();
    assert!(rig.job().covered[0] < 5.0);
    rig.plan(lake([6.0, 52.0])).unwrap();
    assert!(rig.job().covered[0] > 50.0);
}

#[test]
fn a_job_is_not_continued_without_the_depths_that_it_was_planned_with() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("floor.asc");
    std::fs::write(
        &file,
        format!("ncols 13\nnrows 7\nxllcorner 0\nyllcorner 0\ncellsize 1\n{}", "5 ".repeat(91)),
    )
    .unwrap();
    let mut rig = Rig::of_fleet(
        Floor::hall(),
        &[[1.0, 1.0]],
        &[("depth_file", file.to_str().unwrap()), ("vertical", "down")],
    );
    rig.begin();
    rig.parameters.node.depth_file.clear();
    rig.restart();
    assert!(rig.call(Service::ContinueJob).unwrap_err().contains("depth_file"));
}

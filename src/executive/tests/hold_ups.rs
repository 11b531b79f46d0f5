use super::*;
use crate::tracking::leftover::Reason;

fn in_two_rooms(has_costmaps: bool) -> Rig {
    let mut rig = Rig::new(Floor::two_rooms());
    rig.has_costmaps = has_costmaps;
    rig
}

/// Someone steps onto the route, so many poses ahead.
fn step_in(rig: &mut Rig, poses: usize) {
    let follower = &rig.executive.route(0).unwrap().follower;
    rig.floor.people = vec![follower.course.poses[follower.passed + poses]];
}

#[track_caller]
fn assert_whole(rig: &mut Rig, id: GoalId) -> FollowResult {
    let result = rig.result(id);
    assert!(result.failure.is_none() && rig.seen_percent() > 99.0, "{result:?}");
    assert!(
        !rig.has_been(Status::Blocked) && (rig.robots[0].place - Point::new(1.0, 1.0)).norm() < 0.1
    );
    result
}

#[test]
fn the_walls_in_a_costmap_hold_nothing_up() {
    let mut rig = in_two_rooms(true);
    let (id, _) = rig.begin();
    assert_whole(&mut rig, id);
    assert!(!rig.has_been(Status::Waiting) && rig.routes(0).len() == 1);
}

#[test]
fn a_short_hold_up_causes_no_replan() {
    for has_costmaps in [true, false] {
        let mut rig = in_two_rooms(has_costmaps);
        let (id, planned) = rig.begin();
        rig.until_covered(20.0);
        step_in(&mut rig, 20);
        rig.until(|rig| rig.status() == Status::Waiting);
        rig.run(10.0);
        assert!(
            !has_costmaps || rig.floor.distance_to_people(rig.robots[0].place) > rig::CLEARANCE
        );
        rig.floor.people.clear();
        assert_eq!(assert_whole(&mut rig, id).setbacks, u16::from(!has_costmaps));
        assert!(rig.routes(0).len() == 1 && rig.robots[0].metres_driven() < 1.001 * planned);
    }
}

#[test]
fn someone_in_the_only_door_loses_no_room_whichever_side_the_robot_is_on() {
    for (has_costmaps, is_shut_in) in [(true, false), (true, true), (false, false), (false, true)] {
        let mut rig = in_two_rooms(has_costmaps);
        let (id, planned) = rig.begin();
        rig.until(|rig| !is_shut_in || rig.robots[0].place.x > 8.0);
        rig.floor.people = [-0.3, 0.3].map(|aside| Floor::DOOR + Point::y() * aside).into();
        rig.until(|rig| rig.status() == Status::Waiting);
        rig.run(120.0);
        assert!(rig.job().state.is_active());
        rig.floor.people.clear();
        assert_whole(&mut rig, id);
        assert!(
            rig.robots[0].metres_driven() < 1.5 * planned,
            "{}",
            rig.robots[0].metres_driven() / planned
        );
    }
}

#[test]
fn other_work_is_done_meanwhile() {
    let mut rig = in_two_rooms(true);
    rig.carry(0, [5.0, 3.0]);
    rig.plan(Goal { end: Some([1.0, 1.0]), ..Goal::default() }).unwrap();
    rig.follow();
    rig.floor.people = vec![Floor::DOOR];
    rig.until(|rig| rig.status() == Status::Waiting);
    let before = rig.progress(0).covered_percent;
    rig.run(150.0);
    assert!(before < 35.0 && rig.progress(0).covered_percent > 46.0, "{before}");
    // It stops 2 m short of its clearance from the person.
    let is_at_the_door = (rig.robots[0].place - Floor::DOOR).norm() < 3.0;
    assert!(rig.status() == Status::Waiting && is_at_the_door);
}

#[test]
fn where_someone_stood_for_a_minute_is_gone_back_to() {
    let mut rig = Rig::new(Floor::hall());
    rig.has_costmaps = true;
    let (id, planned) = rig.begin();
    rig.until(|rig| {
        rig.progress(0).covered_percent > 30.0
            && rig.floor.distance_to_walls(rig.robots[0].place) > 2.0
    });
    step_in(&mut rig, 15);
    let (person, left) = (rig.floor.people[0], rig.progress(0).remaining_length);
    rig.until(|rig| {
        assert!(rig.floor.distance_to_people(rig.robots[0].place) > 0.25);
        rig.progress(0).remaining_length < left - 10.0
    });
    assert_eq!(rig.routes(0).len(), 2);
    rig.floor.people.clear();
    assert_whole(&mut rig, id);
    assert!(rig.robots[0].metres_driven() < 1.4 * planned, "{person}");
}

#[test]
fn someone_who_paces_the_hall_costs_time_and_hardly_any_way() {
    let mut rig = Rig::new(Floor::hall());
    rig.has_costmaps = true;
    let (id, planned) = rig.begin();
    let mut seconds: f64 = 0.0;
    rig.until(|rig| {
        seconds += 0.1;
        rig.floor.people = vec![Point::new(2.0 + ((0.5 * seconds) % 16.0 - 8.0).abs(), 3.0)];
        !rig.job().state.is_active()
    });
    assert_whole(&mut rig, id);
    assert!(rig.has_been(Status::Waiting) && rig.robots[0].metres_driven() < 1.2 * planned);
}

#[test]
fn what_never_goes_is_given_up_in_the_end_and_the_job_can_be_continued() {
    for has_costmaps in [true, false] {
        let mut rig = in_two_rooms(has_costmaps);
        rig.floor.people = [-0.3, 0.3].map(|aside| Floor::DOOR + Point::y() * aside).into();
        let (id, _) = rig.begin();
        let seconds = rig.until(|rig| !rig.job().state.is_active());
        let result = rig.result(id);
        assert!((300.0..700.0).contains(&seconds), "{seconds}");
        assert!(
            result.left[0].reason == Reason::GivenUp && result.left[0].area > 30.0,
            "{result:?}"
        );
        assert!((rig.robots[0].place - Point::new(1.0, 1.0)).norm() < 0.1);
        rig.floor.people.clear();
        rig.call(Service::ContinueJob).unwrap();
        let id = rig.follow();
        assert!(rig.code(id).is_none() && rig.seen_percent() > 99.0);
    }
}

#[test]
fn with_nobody_to_come_back_for_a_room_the_robot_waits_at_its_door() {
    for auto_replan in ["false", "true"] {
        let mut rig = in_two_rooms(true);
        rig.set("auto_replan", auto_replan);
        rig.floor.people = vec![Floor::DOOR];
        rig.plan(Goal::default()).unwrap();
        rig.run(600.0);
        assert!(rig.status() == Status::Waiting && rig.routes(0).len() == 1);
        rig.floor.people.clear();
        rig.until(|rig| rig.status() == Status::Finished);
        assert!(rig.seen_percent() > 99.0);
    }
}

#[test]
fn a_boat_that_cannot_stop_goes_round_without_waiting() {
    let mut rig = Rig::of_fleet(
        Floor::hall(),
        &[[1.0, 3.0]],
        &[("turn_radius", "0.3"), ("stop_distance", "0.3")],
    );
    rig.has_costmaps = true;
    rig.floor.people = vec![Point::new(6.0, 3.0)];
    rig.plan(Goal { areas: vec![rectangle(1.0, 2.6, 11.0, 3.4)], open: true, ..Goal::default() })
        .unwrap();
    rig.follow_with(FollowGoal { gap_rounds: Some(0), coverage: None });
    assert!(rig.until(|rig| rig.robots[0].place.x > 9.0) < 10.0 && !rig.has_been(Status::Waiting));
    assert!(
        rig.robots[0].track.iter().all(|&at| rig.floor.distance_to_people(at) > rig::CLEARANCE)
    );
}

#[test]
fn a_costmap_that_cannot_be_placed_stops_the_vehicle_until_it_can() {
    let mut rig = Rig::new(Floor::hall());
    rig.plan(Goal::default()).unwrap();
    let costmap =
        FramedGrid { frame: "lidar".into(), ..rig.floor.costmap_round(Point::new(1.0, 1.0)) };
    rig.input(Input::Obstacles(None, costmap));
    assert!(!rig.has_a_leg() && rig.progress(0).message.contains("\"lidar\""));
    rig.input(Input::Links(vec![Link {
        parent: "odom".into(),
        child: "lidar".into(),
        placement: Placement::default(),
        sent: None,
    }]));
    assert!(rig.has_a_leg());
}

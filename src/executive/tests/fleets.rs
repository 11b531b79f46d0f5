use super::*;

const CORNERS: [[f64; 2]; 3] = [[1.0, 1.0], [11.0, 5.0], [1.0, 5.0]];

fn fleet_of(count: usize) -> Rig {
    Rig::of_fleet(Floor::hall(), &CORNERS[..count], &[("separation", "1")])
}

/// To the goal's end.
fn least_separation(rig: &mut Rig, id: GoalId) -> f64 {
    let mut least = f64::INFINITY;
    rig.until(|rig| {
        for (index, one) in rig.robots.iter().enumerate() {
            least = rig.robots[..index]
                .iter()
                .map(|other| (other.place - one.place).norm())
                .fold(least, f64::min);
        }
        rig.heard.followed.contains_key(&id)
    });
    least
}

#[test]
fn the_others_finish_for_one_that_falls_silent_and_keep_clear_of_it() {
    let mut rig = fleet_of(3);
    let (id, _) = rig.begin();
    rig.until_covered(30.0);
    (rig.robots[1].is_silent, rig.robots[1].is_stuck) = (true, true);
    assert!(least_separation(&mut rig, id) >= 1.0 && rig.progress(1).status == Status::Retired);
    let result = rig.result(id);
    assert!(
        result.covered_percent > 96.0 && result.warnings[0].contains("vehicle 1: it is retired"),
        "{result:?}"
    );
}

#[test]
fn a_blocked_route_changes_that_vehicle_alone() {
    let mut rig = fleet_of(2);
    let routes = rig.plan(Goal::default()).unwrap().routes.clone();
    let is_its_own = |at: &&Point| {
        routes[0]
            .1
            .poses
            .iter()
            .chain([&routes[1].1.poses[0]])
            .all(|other| (*at - other).norm() > 2.0)
    };
    rig.show_map(Floor::hall().with_a_box_at(*routes[1].1.poses.iter().find(is_its_own).unwrap()));
    assert!(rig.progress(1).status == Status::Blocked && rig.has_a_leg());
    let id = rig.follow();
    assert!(rig.routes(0).len() == 1 && rig.routes(1).len() == 2);
    assert!(least_separation(&mut rig, id) >= 1.0 && rig.code(id).is_none());
}

#[test]
fn a_fleet_s_job_outlasts_a_restart_and_its_retired_stay_so() {
    let mut rig = fleet_of(3);
    rig.begin();
    rig.until_covered(30.0);
    rig.call(Service::Retire(2, true)).unwrap();
    rig.until_covered(55.0);
    rig.parameters.planning.vehicles = 1;
    rig.restart();
    assert!(
        rig.robots.iter().all(|robot| robot.leg.is_none())
            && rig.progress(2).status == Status::Retired
    );
    rig.call(Service::ContinueJob).unwrap();
    let id = rig.follow_with(FollowGoal { coverage: Some(95.0), gap_rounds: None });
    assert!(least_separation(&mut rig, id) >= 1.0 && rig.code(id).is_none());
    assert!((0..2).all(|vehicle| (rig.robots[vehicle].place - Point::from(CORNERS[vehicle])).norm() < 0.1));
    rig.call(Service::Retire(2, false)).unwrap();
    assert_eq!(
        rig.plan(Goal { preview: true, ..goal_with(&[("vehicles", "3")]) }).unwrap().routes.len(),
        3
    );
}

#[test]
fn a_vehicle_that_is_retired_after_its_work_is_routed_round() {
    let mut rig = Rig::of_fleet(
        Floor::hall(),
        &CORNERS[..2],
        &[("separation", "1"), ("split", "area"), ("stall_timeout", "1000")],
    );
    rig.robots[0].is_stuck = true;
    let areas = vec![rectangle(0.5, 0.5, 4.5, 5.5), rectangle(7.5, 0.5, 11.5, 5.5)];
    let planned =
        rig.plan(Goal { areas, open: true, ..Goal::default() }).unwrap().routes[0].1.clone();
    rig.until(|rig| rig.progress(1).status == Status::Finished);
    let place = planned.poses[planned.poses.len() / 2];
    rig.carry(1, place.into());
    rig.call(Service::Retire(1, true)).unwrap();
    assert!(rig.routes(0)[1].poses.iter().all(|at| (at - place).norm() >= 1.0));
}

#[test]
fn trips_end_short_of_a_retired_vehicle_that_lies_on_their_end() {
    let mut rig = fleet_of(2);
    rig.plan(goal_with(&[("endurance", "60")])).unwrap();
    rig.carry(0, [3.0, 4.0]);
    rig.carry(1, CORNERS[0]);
    rig.call(Service::Retire(1, true)).unwrap();
    let away: Vec<_> =
        rig.routes(0)[1].poses.iter().map(|at| (at - Point::from(CORNERS[0])).norm()).collect();
    assert!(away.iter().all(|&metres| metres >= 1.0) && away[away.len() - 1] < 1.7);
}

#[test]
fn vehicles_that_cannot_stop_get_whole_legs_and_a_lost_separation_is_reported() {
    let mut rig = Rig::of_fleet(
        Floor::hall(),
        &CORNERS[..2],
        &[("separation", "1"), ("min_speed", "1"), ("stall_timeout", "1000")],
    );
    rig.robots.iter_mut().for_each(|robot| robot.is_stuck = true);
    rig.plan(Goal { areas: two_areas(), ..Goal::default() }).unwrap();
    rig.until(|rig| rig.robots.iter().all(|robot| robot.leg.is_some()));
    assert!(
        rig.robots
            .iter()
            .flat_map(|robot| &robot.leg)
            .all(|(course, ahead)| ahead.end == course.legs[0].last + 1)
    );
    rig.carry(1, [1.5, 1.0]);
    assert!(rig.heard.log.iter().any(|entry| entry.contains("are nearer than the separation")));
    assert!(rig.robots.iter().all(|robot| robot.leg.is_some()));
}

#[test]
fn the_next_trip_waits_for_its_service() {
    let mut rig = Rig::new(Floor::hall());
    let trips = rig.plan(goal_with(&[("endurance", "45")])).unwrap().routes.clone();
    assert!(trips.len() >= 2 && rig.call(Service::NextTrip(0)).is_err());
    let id = rig.follow();
    for (_, course) in &trips[1..] {
        rig.until(|rig| rig.status() == Status::Recharging);
        rig.run(600.0);
        assert!(rig.robots[0].place == Point::new(1.0, 1.0) && rig.status() == Status::Recharging);
        rig.call(Service::NextTrip(0)).unwrap();
        assert!(rig.routes(0).pop().unwrap().poses == course.poses);
    }
    assert!(rig.code(id).is_none() && rig.seen_percent() > 99.0);
}

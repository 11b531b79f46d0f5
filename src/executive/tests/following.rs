use super::*;
use crate::tracking::leftover::Reason;

/// The tool is off for a stretch, which leaves a real gap.
fn drive_blind(rig: &mut Rig) {
    rig.until_covered(10.0);
    rig.call(Service::PauseRecording(true)).unwrap();
    rig.run(10.0);
    rig.call(Service::PauseRecording(false)).unwrap();
}

#[test]
fn a_route_that_ends_short_says_so_and_following_goes_back_for_the_gap() {
    let mut rig = Rig::new(Floor::two_rooms());
    rig.plan(Goal::default()).unwrap();
    drive_blind(&mut rig);
    rig.until(|rig| rig.status() == Status::Finished);
    assert!(
        rig.progress(0).covered_percent < 95.0 && rig.progress(0).message.contains("was asked")
    );

    let id = rig.follow_with(FollowGoal { gap_rounds: Some(0), coverage: None });
    let FollowResult { failure, left, .. } = rig.result(id);
    assert!(
        failure.unwrap().code == Code::Incomplete
            && left[0].reason == Reason::NotReached
            && left[0].area > 2.0
    );
    let id = rig.follow();
    let result = rig.result(id);
    assert!(
        result.failure.is_none()
            && result.covered_percent > 99.0
            && result.rounds >= 1
            && !rig.has_a_leg()
    );
}

#[test]
fn a_round_for_gaps_is_neither_finished_nor_blocked() {
    let mut rig = Rig::of_fleet(Floor::hall(), &[[1.0, 1.0], [11.0, 5.0]], &[]);
    let (id, _) = rig.begin();
    drive_blind(&mut rig);
    assert!(rig.result(id).rounds >= 1 && rig.job().round >= 1);
    for progress in rig.heard.progress.values() {
        let mut told: Vec<_> = progress.iter().map(|own| own.status).collect();
        told.dedup();
        assert!(told.pop() == Some(Status::Finished) && told.contains(&Status::Planning));
        assert!(!told.contains(&Status::Finished) && !told.contains(&Status::Blocked), "{told:?}");
    }
}

#[test]
fn progress_stays_a_share_of_the_whole_job_when_a_door_is_shut() {
    let mut rig = Rig::new(Floor::two_rooms());
    let (id, _) = rig.begin();
    rig.show_map(Floor::two_rooms().with([6.0, 2.0, 6.2, 4.0]));
    let result = rig.result(id);
    assert!(
        result.failure.unwrap().code == Code::Incomplete
            && result.left[0].reason == Reason::Blocked
    );
    assert!((45.0..55.0).contains(&rig.progress(0).covered_percent));
}

#[test]
fn bad_goals_are_refused() {
    let mut rig = Rig::new(Floor::hall());
    let code = |rig: &mut Rig, coverage, gap_rounds| {
        let id = rig.follow_with(FollowGoal { coverage, gap_rounds });
        rig.code(id).unwrap()
    };
    assert_eq!(code(&mut rig, None, None), Code::NoRoute);
    rig.plan(Goal::default()).unwrap();
    assert_eq!(
        [code(&mut rig, Some(101.0), None), code(&mut rig, None, Some(-2))],
        [Code::InvalidSetting; 2]
    );
    rig.call(Service::Stop).unwrap();
    assert_eq!(code(&mut rig, None, None), Code::NoRoute);
}

#[test]
fn ways_to_end_early() {
    type Interruption = fn(&mut Rig, GoalId);
    let ways: [(Interruption, _, _); 5] = [
        (|rig, id| rig.send(Event::CancelFollow(id)), Code::Cancelled, false),
        (|rig, _| drop(rig.call(Service::Stop)), Code::Cancelled, false),
        (|rig, _| rig.send(Event::ShutDown), Code::ShuttingDown, false),
        (|rig, _| drop(rig.plan(Goal::default())), Code::Preempted, true),
        (|rig, _| _ = rig.follow(), Code::Preempted, true),
    ];
    for (interrupt, code, drives_on) in ways {
        let mut rig = Rig::new(Floor::hall());
        let (id, _) = rig.begin();
        interrupt(&mut rig, id);
        let result = rig.result(id);
        assert!(
            result.failure.unwrap().code == code && (0.5..5.0).contains(&result.covered_percent)
        );
        assert!(rig.has_a_leg() == drives_on && rig.executive.is_at_rest());
    }
}

#[test]
fn a_stop_does_not_wait_for_slow_work_and_its_late_result_moves_nothing() {
    let mut rig = Rig::new(Floor::hall());
    rig.plan(Goal::default()).unwrap();
    rig.is_prompt = false;
    let id = rig.ask(Goal::default());
    rig.dial(Service::Stop);
    assert!(!rig.has_a_leg() && rig.heard.plans[&id].1.is_err() && !rig.errands.is_empty());
    rig.is_prompt = true;
    rig.run(5.0);
    assert!(!rig.has_a_leg() && rig.routes(0).len() == 1);
}

#[test]
fn a_stall_is_only_reported_until_the_action_takes_over() {
    let mut rig = Rig::new(Floor::hall());
    rig.carry(0, [6.0, 3.0]);
    rig.robots[0].is_stuck = true;
    rig.plan(Goal::default()).unwrap();
    rig.until(|rig| rig.status() == Status::Stalled);
    assert!(rig.routes(0).len() == 1 && rig.has_a_leg());
    let id = rig.follow();
    let result = rig.result(id);
    assert!(result.failure.unwrap().code == Code::Stuck && result.setbacks == 5);
    assert!(rig.routes(0).len() >= 3 && !rig.has_a_leg());
}

#[test]
fn a_stale_pose_empties_the_leg_and_in_the_end_ends_the_goal() {
    let mut rig = Rig::new(Floor::hall());
    let (id, _) = rig.begin();
    (rig.robots[0].is_silent, rig.robots[0].is_stuck) = (true, true);
    rig.run(11.0);
    assert!(
        !rig.has_a_leg()
            && rig.status() == Status::Paused
            && rig.progress(0).message.contains("pose_timeout")
    );
    rig.send_pose(0);
    assert!(rig.has_a_leg() && rig.status() == Status::Following);
    assert_eq!(rig.code(id), Some(Code::StalePose));
}

#[test]
fn a_blocked_stretch_is_mended_and_only_a_near_one_stops_the_vehicle() {
    for pose in [12, 400] {
        let mut rig = Rig::of_fleet(Floor::hall(), &[[1.0, 1.0]], &[("auto_replan", "true")]);
        let route = rig.plan(Goal::default()).unwrap().routes[0].1.clone();
        rig.show_map(Floor::hall().with_a_box_at(route.poses[pose]));
        let mended = rig.routes(0).pop().unwrap();
        let mut moved = mended.poses.iter().filter(|at| !route.poses.contains(at)).peekable();
        assert!(moved.peek().is_some() && moved.all(|at| (at - route.poses[pose]).norm() < 1.5));
        assert!(rig.progress(0).message.contains("mended") && rig.has_a_leg());
        assert_eq!(
            (rig.has_been(Status::Paused), rig.heard.legs_sent == 1),
            (pose == 12, pose == 400)
        );
    }
}

#[test]
fn a_blocked_route_is_withdrawn_and_stays_so_until_it_may_be_replanned() {
    let mut rig = Rig::new(Floor::hall());
    rig.plan(Goal::default()).unwrap();
    rig.show_map(Floor::hall().with([8.0, 0.0, 8.1, 4.0]));
    rig.run(100.0);
    assert!(
        rig.status() == Status::Blocked
            && rig.progress(0).message.contains("blocks it at")
            && !rig.has_a_leg()
    );
    let id = rig.follow();
    assert_eq!(rig.code(id), None);
}

#[test]
fn a_strayed_vehicle_keeps_its_leg_only_while_the_way_back_is_clear_or_else_is_replanned() {
    let mut rig = Rig::new(Floor::two_rooms());
    rig.plan(Goal { areas: vec![rectangle(0.5, 3.0, 1.5, 5.5)], ..Goal::default() }).unwrap();
    for (place, has_a_leg) in [([4.5, 1.0], true), ([8.0, 1.0], false), ([4.5, 1.0], true)] {
        rig.carry(0, place);
        assert!(rig.status() == Status::Strayed && rig.has_a_leg() == has_a_leg);
    }
    rig.set("auto_replan", "true");
    let poses = &rig.routes(0).pop().unwrap().poses;
    assert_eq!([poses[0], poses[poses.len() - 1]], [Point::new(4.5, 1.0), Point::new(1.0, 1.0)]);
}

#[test]
fn each_job_that_ends_gets_a_report_with_what_was_left_and_why() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = Rig::of_fleet(
        Floor::two_rooms(),
        &[[1.0, 1.0]],
        &[("report_folder", folder.path().to_str().unwrap())],
    );
    let (id, _) = rig.begin();
    rig.show_map(Floor::two_rooms().with([6.0, 2.0, 6.2, 4.0]));
    rig.result(id);
    let page = std::fs::read_to_string(&rig.job().report).unwrap();
    assert!(page.contains("m2 is blocked on the latest map") && page.contains("the job has ended"));
    rig.plan(Goal::default()).unwrap();
    rig.run(5.0);
    rig.call(Service::Stop).unwrap();
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);

    rig.set("report_folder", &rig.job().report.clone());
    let (id, _) = rig.begin();
    assert!(rig.result(id).warnings.iter().any(|warning| warning.contains("report_folder")));
}

use super::*;

#[test]
fn a_long_pause_holds_every_timer_and_costs_nothing() {
    let mut rig = Rig::new(Floor::two_rooms());
    let (id, planned) = rig.begin();
    rig.until_covered(40.0);
    rig.call(Service::Pause(true)).unwrap();
    let place = rig.robots[0].place;
    // It is switched off for most of it.
    rig.robots[0].is_silent = true;
    rig.run(600.0);
    assert!(rig.status() == Status::Paused && rig.job().is_paused && rig.robots[0].place == place);
    rig.robots[0].is_silent = false;
    rig.call(Service::Pause(false)).unwrap();
    let result = rig.result(id);
    assert!(result.failure.is_none() && result.setbacks == 0 && rig.routes(0).len() == 1);
    assert!(rig.robots[0].metres_driven() < 1.001 * planned && rig.seen_percent() > 99.0);
}

#[test]
fn it_stays_on_through_a_new_goal_a_stop_and_a_restart() {
    let mut rig = Rig::new(Floor::hall());
    rig.call(Service::Pause(true)).unwrap();
    rig.begin();
    rig.call(Service::Stop).unwrap();
    rig.restart();
    rig.call(Service::ContinueJob).unwrap();
    rig.run(60.0);
    assert!(rig.robots[0].metres_driven() == 0.0 && rig.status() == Status::Paused);
    rig.call(Service::Pause(false)).unwrap();
    assert!(rig.has_a_leg());
}

#[test]
fn it_is_answered_only_once_it_is_saved_but_empties_the_leg_at_once() {
    let mut rig = Rig::new(Floor::hall());
    rig.begin();
    rig.is_prompt = false;
    let call = rig.dial(Service::Pause(true));
    assert!(!rig.has_a_leg() && !rig.heard.replies.contains_key(&call));
    rig.run_errand(0);
    assert!(rig.heard.replies[&call].is_ok());
}

#[test]
fn the_route_is_kept_if_what_blocked_it_meanwhile_has_gone_and_withdrawn_if_not() {
    for has_gone in [true, false] {
        let mut rig = Rig::new(Floor::hall());
        let route = rig.plan(Goal::default()).unwrap().routes[0].1.clone();
        rig.call(Service::Pause(true)).unwrap();
        rig.show_map(Floor::hall().with_a_box_at(route.poses[200]));
        if has_gone {
            rig.show_map(Floor::hall());
        }
        let legs = rig.heard.legs_sent;
        rig.call(Service::Pause(false)).unwrap();
        assert_eq!(rig.status(), if has_gone { Status::Following } else { Status::Blocked });
        assert_eq!(rig.heard.legs_sent - legs, usize::from(has_gone));
    }
}

#[test]
fn a_fleet_is_launched_as_far_apart_after_a_pause_and_nobody_is_retired_in_it() {
    let mut rig = Rig::of_fleet(Floor::hall(), &[[1.0, 1.0]; 2], &[("separation", "1")]);
    let answer = rig.plan(Goal::default()).unwrap();
    let launches = [0, 1].map(|route| answer.routes[route].0.waypoints[0].time);
    let (id, last) = (rig.follow(), usize::from(launches[1] > launches[0]));
    rig.call(Service::Pause(true)).unwrap();
    rig.robots[last].is_silent = true;
    rig.run(120.0);
    rig.robots[last].is_silent = false;
    rig.call(Service::Pause(false)).unwrap();
    assert!(
        launches[last] > 1.0
            && rig.until(|rig| rig.robots[last].leg.is_some()) >= launches[last] - 1e-6
    );
    let result = rig.result(id);
    assert!(result.failure.is_none(), "{result:?}");
    assert!(rig.heard.progress[&last].iter().all(|progress| progress.status != Status::Retired));
}

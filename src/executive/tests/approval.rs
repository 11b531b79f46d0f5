use super::*;
use std::sync::Arc;

#[test]
fn the_very_route_that_was_shown_is_driven_and_only_once() {
    let mut rig = Rig::new(Floor::two_rooms());
    assert!(rig.call(Service::DrivePreview).unwrap_err().contains("no preview"));
    let shown = rig.plan(Goal { areas: two_areas(), ..preview() }).unwrap().routes[0].1.clone();
    rig.run(30.0);
    assert!(
        rig.heard.legs_sent == 0 && rig.job().has_preview && rig.job().state == JobState::NoJob
    );
    // Neither would give the same plan again.
    rig.set("sensor_radius", "0.4");
    rig.carry(0, [1.2, 1.1]);
    rig.call(Service::DrivePreview).unwrap();
    assert!(Arc::ptr_eq(&rig.routes(0)[0], &shown) && rig.has_a_leg() && !rig.job().has_preview);
    assert!(rig.call(Service::DrivePreview).is_err());
    let id = rig.follow();
    assert_eq!(rig.code(id), None);
}

#[test]
fn a_preview_that_is_no_longer_safe_is_refused_and_the_route_being_driven_stays() {
    type Change = fn(&mut Rig, Point);
    let changes: [(Change, &str); 4] = [
        (|rig, on_route| rig.show_map(Floor::two_rooms().with_a_box_at(on_route)), "blocks it at"),
        (|rig, _| rig.run(4.0), "from the route's start"),
        (|rig, _| rig.show_map(Floor::upstairs()), "another map"),
        (|rig, _| rig.now.ros += std::time::Duration::from_secs(11), "s old"),
    ];
    for (change, words) in changes {
        let mut rig = Rig::new(Floor::two_rooms());
        rig.plan(Goal { areas: two_areas()[..1].into(), ..Goal::default() }).unwrap();
        let shown = rig.plan(preview()).unwrap().routes[0].1.clone();
        change(&mut rig, *shown.poses.iter().find(|at| at.x > 9.0).unwrap());
        let refusal = rig.call(Service::DrivePreview).unwrap_err();
        assert!(refusal.contains(words) && rig.routes(0).len() == 1, "{refusal}");
    }
}

#[test]
fn a_preview_that_fails_leaves_no_older_one_to_be_driven_by_mistake() {
    let mut rig = Rig::new(Floor::hall());
    rig.plan(preview()).unwrap();
    assert!(rig.plan(Goal { preview: true, ..goal_with(&[("clearance", "9")]) }).is_err());
    assert!(rig.call(Service::DrivePreview).is_err() && rig.heard.legs_sent == 0);
}

#[test]
fn a_stop_while_it_is_checked_wins() {
    let mut rig = Rig::new(Floor::hall());
    rig.plan(preview()).unwrap();
    rig.is_prompt = false;
    let call = rig.dial(Service::DrivePreview);
    rig.is_prompt = true;
    rig.call(Service::Stop).unwrap();
    assert!(rig.heard.replies[&call].is_err() && rig.routes(0).is_empty());
}

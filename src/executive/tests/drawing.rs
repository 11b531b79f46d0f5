use super::*;
use DrawingCommand::{Clear, Confirm, Undo};
use std::sync::Arc;

const AREA: [[f64; 2]; 4] = [[0.5, 0.5], [5.5, 0.5], [5.5, 5.5], [0.5, 5.5]];

fn click(rig: &mut Rig, corners: &[[f64; 2]]) {
    corners.iter().for_each(|&[x, y]| rig.send(Event::Click("map".into(), [x, y, 0.0])));
}

fn view(rig: &Rig) -> &DrawingView {
    rig.heard.drawing.as_ref().unwrap()
}

#[test]
fn confirming_drives_the_preview_and_so_does_drive_preview() {
    for service in [Service::Drawing(Confirm), Service::DrivePreview] {
        let mut rig = Rig::new(Floor::hall());
        click(&mut rig, &AREA);
        let shown = view(&rig).preview.as_ref().unwrap().1[0].clone();
        rig.carry(0, [1.3, 1.2]);
        rig.call(service).unwrap();
        assert!(Arc::ptr_eq(&rig.routes(0)[0], &shown) && rig.has_a_leg());
        assert!(view(&rig).status.contains("confirmed") && view(&rig).sketch.shapes().is_empty());
    }
}

#[test]
fn a_confirmation_that_comes_too_late_moves_nothing_and_brings_a_new_preview() {
    let mut rig = Rig::new(Floor::hall());
    click(&mut rig, &AREA);
    rig.carry(0, [9.0, 4.0]);
    assert!(rig.call(Service::Drawing(Confirm)).unwrap_err().contains("from the route's start"));
    assert!(
        rig.heard.legs_sent == 0
            && view(&rig).preview.as_ref().unwrap().1[0].poses[0] == Point::new(9.0, 4.0)
    );
    rig.call(Service::Drawing(Confirm)).unwrap();
}

#[test]
fn a_drawing_that_is_previewed_again_does_not_take_the_place_of_a_goal_s_preview() {
    let mut rig = Rig::new(Floor::hall());
    click(&mut rig, &AREA);
    let shown = rig.plan(preview()).unwrap().routes[0].1.clone();
    rig.set("speed", "2");
    rig.call(Service::DrivePreview).unwrap();
    assert!(Arc::ptr_eq(&rig.routes(0)[0], &shown));
}

#[test]
fn undo_and_clear_lose_nothing_and_a_bad_drawing_says_why() {
    let mut rig = Rig::new(Floor::hall());
    click(&mut rig, &[AREA[0], AREA[2], AREA[1], AREA[3]]);
    assert!(view(&rig).status.contains("no route") && rig.call(Service::Drawing(Confirm)).is_err());
    for (command, words) in [(Undo, "preview:"), (Clear, "corners of an area"), (Undo, "preview:")]
    {
        rig.call(Service::Drawing(command)).unwrap();
        assert!(view(&rig).status.contains(words));
    }
    for (frame, x, words) in [("map", f64::NAN, "refused"), ("nowhere", 1.0, "nowhere")] {
        rig.send(Event::Click(frame.into(), [x, 1.0, 0.0]));
        assert!(view(&rig).status.contains(words) && view(&rig).sketch.corners().count() == 3);
    }
    assert_eq!(rig.heard.legs_sent, 0);
}

#[test]
fn drawing_neither_pre_empts_a_goal_nor_touches_the_route_being_driven() {
    let mut rig = Rig::new(Floor::hall());
    rig.plan(Goal::default()).unwrap();
    rig.is_prompt = false;
    let id = rig.ask(preview());
    click(&mut rig, &AREA);
    rig.is_prompt = true;
    rig.send(Event::Tick);
    assert!(rig.heard.plans[&id].1.is_ok() && view(&rig).preview.is_some());
    assert!(rig.routes(0).len() == 1 && rig.heard.legs_sent == 1);
}

//! What a loop costs beyond its length and its turning. An operator would redraw one, so a route
//! pays for each radian that it turns one way, without much of a straight, beyond a bulb turn.

use crate::geometry::Point;
use crate::world::Site;

/// Radians: a little over the 300 degrees that the widest bulb turn between two lanes comes to.
const FREE_WINDING: f64 = 5.34;
/// A straight of one sensor radius or turning radius, whichever is longer, undoes so many radians.
const UNWINDING: f64 = 0.3;
/// For each further radian, in sensor radii and turning radii together. More makes the routes of
/// a vehicle with a wide turn longer, and no less looped.
const COST: f64 = 2.0;
/// An edit is judged with so many turns on either side of it.
pub const TURNS_BESIDE: usize = 3;

/// A straight, and the turn at its end.
#[derive(Clone, Copy)]
pub struct Swing {
    pub metres: f64,
    /// Positive to the left.
    pub radians: f64,
}

/// Metres, for `swings` that follow each other.
pub fn cost(site: &Site, swings: impl Iterator<Item = Swing>) -> f64 {
    let unwinding = UNWINDING / site.scale.max(site.turn_radius);
    COST * (site.scale + site.turn_radius) * overwound(swings, unwinding)
}

/// Those of a line through `corners`, whose arcs of `turn_radius` are drawn as chords.
pub fn swings(
    turn_radius: f64,
    corners: impl Iterator<Item = Point>,
) -> impl Iterator<Item = Swing> {
    let (mut last, mut arriving) = (None, Point::zeros());
    corners.filter_map(move |corner| {
        let step = Some(corner - last.replace(corner)?).filter(|step| *step != Point::zeros())?;
        let before = std::mem::replace(&mut arriving, step);
        let radians =
            crate::geometry::rough_angle_between(before, step).copysign(before.perp(&step));
        Some(Swing { metres: (before.norm() - turn_radius * radians.abs()).max(0.0), radians })
    })
}

/// The radians beyond `FREE_WINDING`, if a metre of straight undoes `unwinding` of them.
fn overwound(swings: impl Iterator<Item = Swing>, unwinding: f64) -> f64 {
    let (mut windings, mut excess) = ([0.0_f64; 2], 0.0);
    for Swing { metres, radians } in swings {
        for (winding, turned) in windings.iter_mut().zip([radians, -radians]) {
            *winding = ((*winding - unwinding * metres).max(0.0) + turned).max(0.0);
            excess += (*winding - FREE_WINDING).max(0.0);
            *winding = winding.min(FREE_WINDING);
        }
    }
    excess
}

#[cfg(test)]
mod tests {
    use super::*;

    fn overwound_by(corners: &[[f64; 2]]) -> f64 {
        overwound(swings(0.0, corners.iter().map(|&corner| corner.into())), UNWINDING)
    }

    #[test]
    fn a_tight_loop_is_charged_whichever_way_it_turns_and_a_wide_one_is_not() {
        let square = |side: f64, up: f64| {
            overwound_by(&[[-9.0, 0.0], [side, 0.0], [side, up], [0.0, up], [0.0, -up], [9.0, -up]])
        };
        assert!(square(0.2, 0.2) > 0.7 && square(0.2, 0.2) == square(0.2, -0.2));
        assert_eq!(square(5.0, 5.0), 0.0);
    }

    #[test]
    fn lanes_to_and_fro_are_free_however_short() {
        let corners = [
            [0.0, 0.0],
            [0.1, 0.0],
            [0.1, 0.1],
            [0.0, 0.1],
            [0.0, 0.2],
            [0.1, 0.2],
            [0.1, 0.3],
            [0.0, 0.3],
        ];
        assert_eq!(overwound_by(&corners), 0.0);
    }
}

//! Cuts a route into legs: stretches that a path follower cannot short-cut.
//!
//! Followers look for the nearest pose a little way ahead, and stop as soon as they are near the
//! last. So a leg never comes back to within `separation` of itself.

use crate::geometry::{Point, travelled};
use rustc_hash::FxHashMap;

/// A right angle makes the way round 1.41 times the way across. More than this is doubling back.
const DETOUR: f64 = 1.6;

/// Indices into a route's poses. A leg begins where the one before ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    pub first: usize,
    pub last: usize,
}

pub fn legs(poses: &[Point], separation: f64) -> Vec<Leg> {
    let travelled = travelled(poses);
    let (mut legs, mut first) = (Vec::new(), 0);
    loop {
        let last = end_of_leg(poses, &travelled, first, separation);
        legs.push(Leg { first, last });
        if last + 1 >= poses.len() {
            return legs;
        }
        first = last;
    }
}

fn end_of_leg(poses: &[Point], travelled: &[f64], first: usize, separation: f64) -> usize {
    let mut squares: FxHashMap<[i64; 2], Vec<usize>> = FxHashMap::default();
    let mut stored = f64::NEG_INFINITY;
    for index in first..poses.len() {
        let [column, row] = [0, 1].map(|axis| (poses[index][axis] / separation).floor() as i64);
        let around =
            (0..9).filter_map(|n| squares.get(&[column + n % 3 - 1, row + n / 3 - 1])).flatten();
        let is_shortcut = |&earlier: &usize| {
            let across = (poses[index] - poses[earlier]).norm();
            across < separation
                && travelled[index] - travelled[earlier] > DETOUR * across + 1e-6 * separation
        };
        if let Some(earlier) = around
            .copied()
            .chain(index.checked_sub(2).filter(|&n| n >= first))
            .filter(is_shortcut)
            .min()
        {
            // The leg ends at the far side of the loop.
            let away = |&between: &usize| (poses[between] - poses[earlier]).norm();
            return (earlier + 1..index)
                .max_by(|a, b| away(a).total_cmp(&away(b)))
                .unwrap_or(index);
        }
        if travelled[index] - stored >= separation / 16.0 {
            squares.entry([column, row]).or_default().push(index);
            stored = travelled[index];
        }
    }
    poses.len() - 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::testing::rectangle;
    use crate::{Progress, Request, World, plan};

    #[test]
    fn legs_cover_the_route_and_never_double_back_near_themselves() {
        let room = rectangle(0.0, 0.0, 10.0, 8.0).with_hole(rectangle(4.0, 3.0, 6.0, 5.0).outline);
        let plan =
            plan(&World::from_polygons(&[room]).unwrap(), &Request::default(), &Progress::new())
                .unwrap();
        let poses: Vec<_> =
            plan.routes[0].poses(0.05).unwrap().iter().map(|at| Point::new(at.x, at.y)).collect();
        let legs = legs(&poses, 1.5);
        assert!(
            legs.len() > 4
                && legs.len() < 30
                && legs.windows(2).all(|pair| pair[0].last == pair[1].first)
        );
        assert_eq!((legs[0].first, legs[legs.len() - 1].last), (0, poses.len() - 1));
        for Leg { first, last } in legs {
            for (early, late) in
                (first..last).flat_map(|early| (early..=last).map(move |late| (early, late)))
            {
                let across = (poses[late] - poses[early]).norm();
                assert!(
                    across > 1.35
                        || crate::geometry::length(&poses[early..=late]) < DETOUR * across + 0.3
                );
            }
        }
    }

    #[test]
    fn a_spur_is_cut_at_its_tip() {
        let poses: Vec<_> =
            (-10..=10).map(|n: i8| Point::new(f64::from(10 - n.abs()), 0.0)).collect();
        assert_eq!(legs(&poses, 1.5), [Leg { first: 0, last: 10 }, Leg { first: 10, last: 20 }]);
        assert_eq!(legs(&poses[..1], 1.5), [Leg { first: 0, last: 0 }]);
    }
}

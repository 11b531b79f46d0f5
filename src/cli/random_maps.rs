//! Random basins like those that Ibrahim, Rego and Busvelle (2025) compare their methods on.

use crate::geometry::{Point, direction};
use crate::{PlanError, Polygon, World};
use std::f64::consts::TAU;

pub const RADIUS: f64 = 6.25;
const SIZE: [f64; 2] = [120.0, 90.0];
pub const START: [f64; 2] = [RADIUS / 2.0; 2];

pub fn basins(count: u16, seed: u64) -> Result<Vec<World>, PlanError> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| World::from_polygons(&[basin(&mut random)])).collect()
}

/// Up to four convex islands, apart from each other and from the shore.
fn basin(random: &mut fastrand::Rng) -> Polygon {
    let [width, height] = SIZE;
    let mut basin = Polygon::new(vec![[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]);
    let (wanted, mut discs) = (random.usize(2..=4), Vec::<(Point, f64)>::new());
    for _ in 0..200 {
        let radius = 10.0 + 9.0 * random.f64();
        let centre = Point::from(
            SIZE.map(|side| radius + 8.0 + random.f64() * (side - 2.0 * radius - 16.0)),
        );
        if discs.len() < wanted
            && discs.iter().all(|(other, size)| (other - centre).norm() > size + radius + 2.0)
        {
            discs.push((centre, radius));
            let corners = random.u8(5..=8);
            let corner = |n| {
                (centre
                    + direction(TAU * (f64::from(n) + 0.8 * random.f64()) / f64::from(corners))
                        * radius)
                    .into()
            };
            basin.holes.push((0..corners).map(corner).collect());
        }
    }
    basin
}

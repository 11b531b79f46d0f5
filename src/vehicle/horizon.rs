//! How far one can see from a place before a wall is in the way, along rays all round.

use crate::geometry::{Point, Walls};
use std::sync::LazyLock;

/// At a sensor's radius, rays are at most 1.6 % of that apart.
const RAYS: usize = 512;
const RAYS_PER_QUARTER: f64 = RAYS as f64 / 4.0;
/// Of the radius. Sight goes this far into a wall, so that rounding leaves no hairline along it.
const INTO_WALLS: f64 = 1e-7;

/// Unit vectors, evenly spread along the sides of a diamond so that finding one needs no arctangent.
static DIRECTIONS: LazyLock<[Point; RAYS]> = LazyLock::new(|| {
    std::array::from_fn(|ray| {
        let quarters = ray as f64 / RAYS_PER_QUARTER;
        let (rise, run) = (quarters.fract(), 1.0 - quarters.fract());
        let turned = [[run, rise], [-rise, run], [-run, -rise], [rise, -run]];
        Point::from(turned[quarters as usize]).normalize()
    })
});

/// The number of the ray along `vector`, with a fraction.
#[inline]
fn ray_along(vector: Point) -> f64 {
    let rise = vector.y / (vector.x.abs() + vector.y.abs());
    let quarters = match (vector.x >= 0.0, rise >= 0.0) {
        (true, true) => rise,
        (false, _) => 2.0 - rise,
        (true, false) => 4.0 + rise,
    };
    quarters * RAYS_PER_QUARTER
}

/// The length of each ray, or `None` if no wall is within `radius`. Walls have the open on their left.
fn cast(walls: &Walls, eye: Point, radius: f64) -> Option<[f64; RAYS]> {
    let (mut lengths, mut is_open, directions) = ([radius; RAYS], true, &*DIRECTIONS);
    for wall in walls.within(eye, radius) {
        let (from, to) = (wall.from - eye, wall.to - eye);
        let facing = from.perp(&to);
        if facing <= 0.0 {
            continue;
        }
        is_open = false;
        let (first, last) = (ray_along(from), ray_along(to));
        let wraps = last < first - RAYS_PER_QUARTER;
        for ray in first.ceil() as usize..=last as usize + if wraps { RAYS } else { 0 } {
            let length = facing / directions[ray % RAYS].perp(&(to - from));
            if length > 0.0 && length < lengths[ray % RAYS] {
                lengths[ray % RAYS] = length;
            }
        }
    }
    (!is_open).then_some(lengths)
}

/// The outline of what is in sight of `eye`, or `None` if that is the whole disc.
pub fn outline(walls: &Walls, eye: Point, radius: f64) -> Option<impl Iterator<Item = Point>> {
    let rays = cast(walls, eye, radius)?.into_iter().zip(DIRECTIONS.iter());
    Some(rays.map(move |(length, direction)| eye + direction * (length + INTO_WALLS * radius)))
}

/// The places that one point can be seen from, kept small since a planner holds many.
pub struct Horizon {
    /// Between each ray and the next, the lesser of their lengths, in 255ths of the radius.
    lengths: [u8; RAYS],
    step: f64,
}

impl Horizon {
    /// `None` if no wall is within `radius`.
    pub(super) fn of(walls: &Walls, point: Point, radius: f64) -> Option<Self> {
        let (rays, step) = (cast(walls, point, radius)?, radius / f64::from(u8::MAX));
        let lesser = |ray: usize| (rays[ray].min(rays[(ray + 1) % RAYS]) / step + 1e-9) as u8;
        Some(Self { lengths: std::array::from_fn(lesser), step })
    }

    /// How far there is no wall along `vector`.
    #[inline]
    pub fn length_along(&self, vector: Point) -> f64 {
        f64::from(self.lengths[ray_along(vector) as usize % RAYS]) * self.step
    }

    pub fn mean_length(&self) -> f64 {
        self.lengths.iter().map(|&length| f64::from(length)).sum::<f64>() * self.step / RAYS as f64
    }

    /// Whether the point is seen from `offset` away.
    #[inline]
    pub fn holds(&self, offset: Point) -> bool {
        offset.norm_squared() <= self.length_along(offset).powi(2)
    }
}

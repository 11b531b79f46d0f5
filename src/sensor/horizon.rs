//! How far one can see from a place before a wall is in the way, along rays all round.

use crate::geometry::{Point, Segment, Walls};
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

/// Of the rays that meet no wall, one in so many is a corner of an outline.
const OPEN_RAYS_SKIPPED: usize = 4;
const NO_WALL: u32 = u32::MAX;

struct Rays {
    lengths: [f64; RAYS],
    /// The number of the wall that each ends at.
    walls: [u32; RAYS],
}

/// `None` if none of `walls` faces `eye`. They have the open on their left.
fn cast<'w>(walls: impl Iterator<Item = &'w Segment>, eye: Point, radius: f64) -> Option<Rays> {
    let (mut lengths, mut is_open, directions) = ([radius; RAYS], true, &*DIRECTIONS);
    let mut ended_at = [NO_WALL; RAYS];
    for (wall, number) in walls.zip(0..) {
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
                (lengths[ray % RAYS], ended_at[ray % RAYS]) = (length, number);
            }
        }
    }
    (!is_open).then_some(Rays { lengths, walls: ended_at })
}

/// The outline of what is in sight of `eye` among `walls`, or `None` if that is the whole disc.
pub fn outline(walls: &[Segment], eye: Point, radius: f64) -> Option<impl Iterator<Item = Point>> {
    let near = walls.iter().filter(|wall| wall.squared_distance_to(eye) <= radius * radius);
    let (Rays { lengths, walls }, directions) = (cast(near, eye, radius)?, &*DIRECTIONS);
    let is_a_corner = move |&ray: &usize| {
        walls[ray] != walls[(ray + 1) % RAYS]
            || walls[ray] != walls[(ray + RAYS - 1) % RAYS]
            || walls[ray] == NO_WALL && ray % OPEN_RAYS_SKIPPED == 0
    };
    let end = move |ray: usize| eye + directions[ray] * (lengths[ray] + INTO_WALLS * radius);
    Some((0..RAYS).filter(is_a_corner).map(end))
}

/// The places that one point can be seen from, kept small since a planner holds many.
pub struct Horizon {
    /// Between each ray and the next, the lesser of their lengths, in 255ths of the radius.
    lengths: [u8; RAYS],
    step: f64,
    /// The least of them, in metres.
    pub shortest: f64,
}

impl Horizon {
    /// `None` if no wall is within `radius`.
    pub(super) fn of(walls: &Walls, point: Point, radius: f64) -> Option<Self> {
        let rays = cast(walls.within(point, radius), point, radius)?.lengths;
        let step = radius / f64::from(u8::MAX);
        let lesser = |ray: usize| (rays[ray].min(rays[(ray + 1) % RAYS]) / step + 1e-9) as u8;
        let lengths: [u8; RAYS] = std::array::from_fn(lesser);
        let shortest = f64::from(lengths.into_iter().fold(u8::MAX, u8::min)) * step;
        Some(Self { lengths, step, shortest })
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

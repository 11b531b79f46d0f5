//! Random worlds, each described plainly in its own frame and placed somewhere on the map.

use super::rectangle;
use coverage_planner::{Grid, Polygon, Pose, World};
use geo::{BooleanOps, Contains, MultiPolygon};
use std::f64::consts::TAU;

pub const SIZE: [f64; 2] = [12.0, 9.0];
pub const CELL: f64 = 0.25;

#[derive(Clone)]
pub struct Scene {
    /// The outline less the holes, which may overlap it and each other.
    pub free: Polygon,
    pub is_grid: bool,
    /// Metres on the map to a unit of the scene.
    pub scale: f64,
    pub origin: [f64; 2],
    pub yaw: f64,
}

impl Scene {
    pub fn random(random: &mut fastrand::Rng) -> Self {
        let is_grid = random.bool();
        let mut free = rectangle(0.0, 0.0, SIZE[0], SIZE[1]);
        for _ in 0..random.usize(0..10) {
            free.holes.push(if is_grid { block(random) } else { island(random) });
        }
        let origin = [[0.0, 0.0], [-31.7, 12.3], [512_345.678, 6_123_456.789]][random.usize(..3)];
        let yaw = if random.bool() { 0.0 } else { random.f64() * TAU };
        Self { free, is_grid, scale: [0.4, 1.0, 8000.0][random.usize(..3)], origin, yaw }
    }

    pub fn to_map(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = self.yaw.sin_cos();
        [
            self.origin[0] + self.scale * (x * cos - y * sin),
            self.origin[1] + self.scale * (x * sin + y * cos),
        ]
    }

    pub fn to_scene(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = self.yaw.sin_cos();
        let (x, y) = ((x - self.origin[0]) / self.scale, (y - self.origin[1]) / self.scale);
        [x * cos + y * sin, y * cos - x * sin]
    }

    pub fn placed(&self, polygon: &Polygon) -> Polygon {
        let ring = |ring: &Vec<[f64; 2]>| ring.iter().map(|&point| self.to_map(point)).collect();
        polygon
            .holes
            .iter()
            .map(ring)
            .fold(Polygon::new(ring(&polygon.outline)), Polygon::with_hole)
    }

    pub fn pieces(&self) -> MultiPolygon {
        let solid = |ring: &Vec<[f64; 2]>| geo::Polygon::new(ring.clone().into(), Vec::new());
        let whole = MultiPolygon(vec![solid(&self.free.outline)]);
        self.free.holes.iter().fold(whole, |left, hole| left.difference(&solid(hole)))
    }

    pub fn world(&self) -> World {
        if !self.is_grid {
            return World::from_polygons(&[self.placed(&self.free)]).unwrap();
        }
        let ([width, height], pieces) = (SIZE.map(|side| (side / CELL) as usize), self.pieces());
        let cell = |index: usize| {
            let centre = [index % width, index / width].map(|n| (n as f64 + 0.5) * CELL);
            // Unknown cells block as occupied ones do.
            if pieces.contains(&geo::Point::from(centre)) { 0 } else { [100, -1][index % 2] }
        };
        let origin = Pose::new(self.origin[0], self.origin[1]).facing(self.yaw);
        let cells = (0..width * height).map(cell).collect();
        World::from_grid(Grid::new(width, height, CELL * self.scale, origin, cells).unwrap())
    }
}

pub fn anywhere(random: &mut fastrand::Rng) -> [f64; 2] {
    SIZE.map(|side| side * random.f64())
}

/// A wall or a block of whole cells.
fn block(random: &mut fastrand::Rng) -> Vec<[f64; 2]> {
    let [x, y] = anywhere(random).map(|at| (at / CELL).floor() * CELL);
    let mut sides = [random.u8(1..8), random.u8(1..20)].map(|cells| f64::from(cells) * CELL);
    random.shuffle(&mut sides);
    rectangle(x, y, x + sides[0], y + sides[1]).outline
}

/// A star-shaped polygon, often spiky.
fn island(random: &mut fastrand::Rng) -> Vec<[f64; 2]> {
    let ([x, y], corners) = (anywhere(random), random.u8(4..9));
    let corner = |index| {
        let angle = TAU * (f64::from(index) + 0.8 * random.f64()) / f64::from(corners);
        let radius = 0.1 + 1.8 * random.f64();
        [x + radius * angle.cos(), y + radius * angle.sin()]
    };
    (0..corners).map(corner).collect()
}

//! Tells one map from another by where their walls are. A map that has grown, or moved its origin,
//! or gained some furniture, is still the same.

use crate::geometry::{Point, densified};
use crate::{Driven, Grid};

/// The most cells along a pattern's side.
const SIDE: usize = 256;
/// A cell of a map is solid from here up, which suits costmaps too.
const LEAST_SOLID: i8 = 99;
/// The share of a record that may lie in walls, by the errors of its poses.
const MOST_IN_WALLS: f64 = 0.1;

// What a cell of a pattern holds. A greater value prevails over a lesser one.
const UNKNOWN: i8 = -1;
const KNOWN: i8 = 0;
/// Free space ends there at the map's edge.
const EDGE: i8 = 50;
const WALL: i8 = 100;

/// A coarse grid of where a map's free space meets its walls.
#[derive(Clone, Debug, PartialEq)]
pub struct WallPattern(pub Grid);

/// The shares of one map's walls that are gone from the next, and of the next one's that are new.
pub struct Change {
    pub gone: f64,
    pub new: f64,
}

impl WallPattern {
    pub fn of(map: &Grid) -> Self {
        let (width, height, cells) = (map.width(), map.height(), map.cells());
        let factor = width.max(height).div_ceil(SIDE);
        let coarse_width = width.div_ceil(factor);
        let mut coarse = vec![UNKNOWN; coarse_width * height.div_ceil(factor)];
        for (row, own) in cells.chunks(width).enumerate() {
            let coarse = &mut coarse[row / factor * coarse_width..];
            for (column, &cell) in own.iter().enumerate().filter(|(_, cell)| **cell >= 0) {
                let index = row * width + column;
                let is_inner = (1..width - 1).contains(&column) && (1..height - 1).contains(&row);
                let is_solid = |index: usize| cells[index] >= LEAST_SOLID;
                let kind = match (cell >= LEAST_SOLID, is_inner) {
                    (true, _) => KNOWN,
                    (false, false) => EDGE,
                    _ if [index - 1, index + 1, index - width, index + width]
                        .into_iter()
                        .any(is_solid) =>
                    {
                        WALL
                    }
                    _ => KNOWN,
                };
                coarse[column / factor] = coarse[column / factor].max(kind);
            }
        }
        Self(map.coarsened(factor, coarse))
    }

    pub fn change_to(&self, next: &Self) -> Change {
        Change { gone: self.share_missing_from(next), new: next.share_missing_from(self) }
    }

    /// Of its walls and edges. A wall is not missing from a place that `other` does not know.
    fn share_missing_from(&self, other: &Self) -> f64 {
        let (own, step) = (&self.0, other.0.resolution());
        let (frame, other_frame) = (own.frame(), other.0.frame());
        // A wall that has moved by a cell of the coarser pattern is still the same.
        let reach = (own.resolution() / step).ceil().min(SIDE as f64) as i32;
        let (mut compared, mut missing) = (0, 0);
        for (index, &kind) in own.cells().iter().enumerate().filter(|(_, kind)| **kind >= EDGE) {
            let centre = Point::new((index % own.width()) as f64, (index / own.width()) as f64);
            let place =
                other_frame.localise(frame.globalise(centre.add_scalar(0.5) * own.resolution()));
            // From a cell's edge, a step could skip a cell by rounding.
            let middle = (place / step).map(f64::floor).add_scalar(0.5);
            let at =
                |x: i32, y: i32| other.0.cell_at((middle + Point::new(x.into(), y.into())) * step);
            if at(0, 0).is_some_and(|kind| kind != UNKNOWN) {
                let is_kept =
                    || (-reach..=reach).any(|x| (-reach..=reach).any(|y| at(x, y) >= Some(EDGE)));
                compared += 1;
                missing += u32::from(kind == WALL && !is_kept());
            }
        }
        f64::from(missing) / f64::from(compared.max(1))
    }
}

/// Whether `tracks`, which were kept without a pattern, could have been driven on `map`.
pub fn could_be_driven_on(tracks: &[Driven], map: &Grid) -> bool {
    let frame = map.frame();
    let spacing = map.size().max() / (4 * SIDE) as f64;
    let places = tracks.iter().flat_map(|track| {
        let local: Vec<_> = track.line().into_iter().map(|at| frame.localise(at)).collect();
        densified(&crate::geometry::confined(&local, -map.size(), 2.0 * map.size()), spacing)
    });
    let cells: Vec<_> = places.filter_map(|place| map.cell_at(place)).collect();
    let in_walls = cells.iter().filter(|&&cell| cell > LEAST_SOLID).count();
    in_walls as f64 <= MOST_IN_WALLS * cells.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Pose;

    /// Walled all round, with walls across it at these eastings. Beyond `known` it is unknown.
    fn floor(resolution: f64, walls: &[f64], known: f64) -> Grid {
        let (width, height) = ((20.0 / resolution) as usize, (10.0 / resolution) as usize);
        let cell = |index: usize| {
            let [x, y] = [index % width, index / width].map(|n| (n as f64 + 0.5) * resolution);
            let is_outer = x.min(y).min(20.0 - x).min(10.0 - y) < 0.2;
            match is_outer || walls.iter().any(|wall| (x - wall).abs() < 0.15) {
                _ if x > known => -1,
                true => 100,
                false => 0,
            }
        };
        let cells = (0..width * height).map(cell).collect();
        Grid::new(width, height, resolution, Pose::default(), cells).unwrap()
    }

    fn change(before: &Grid, after: &Grid) -> [f64; 2] {
        let Change { gone, new } = WallPattern::of(before).change_to(&WallPattern::of(after));
        [gone, new]
    }

    #[test]
    fn a_map_that_grows_or_is_drawn_finer_has_not_changed() {
        let whole = floor(0.1, &[5.0, 12.0], 20.0);
        for other in [floor(0.1, &[5.0, 12.0], 8.0), floor(0.02, &[5.03, 12.0], 20.0)] {
            assert!(change(&other, &whole).iter().all(|&share| share < 0.01));
        }
    }

    #[test]
    fn another_storey_within_the_same_outer_walls_has() {
        let [gone, new] = change(&floor(0.1, &[5.0, 12.0], 20.0), &floor(0.1, &[8.0, 15.0], 20.0));
        assert!(gone > 0.35 && new > 0.35, "{gone} {new}");
    }

    #[test]
    fn a_track_along_the_inside_of_a_wall_was_driven_elsewhere() {
        let along = |x| [Driven::new(vec![[x, 1.0], [x, 9.0]], 0.5)];
        let map = floor(0.1, &[5.0], 20.0);
        assert!(could_be_driven_on(&along(4.0), &map) && !could_be_driven_on(&along(5.0), &map));
    }
}

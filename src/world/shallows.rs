//! The water that is deep enough.

use super::outline;
use crate::geometry::{Frame, densified, ring_points, to_line_string};
use crate::request::Depths;
use crate::{Grid, PlanError, Pose, Settings};
use geo::orient::Direction;
use geo::{MultiPolygon, Orient};

/// The exact outline of the cells that have the least depth, in `frame`, which lies in the map's.
pub fn deep_enough(
    depths: &Depths,
    frame: &Frame,
    settings: &Settings,
) -> Result<MultiPolygon, PlanError> {
    let Settings { min_depth, water_level, .. } = *settings;
    // In the file's own precision, so that a cell of just the least depth has it.
    let (least, dry) = ((min_depth - water_level) as f32, -water_level as f32);
    let cells: Vec<_> =
        depths.cells.iter().map(|&depth| i8::from(depth >= least && depth > dry)).collect();
    if !cells.contains(&1) {
        let deepest =
            f64::from(depths.cells.iter().copied().fold(f32::MIN, f32::max)) + water_level;
        return Err(PlanError::NothingReachable(format!(
            "the deepest water there is {deepest:.2} m, and min_depth is {min_depth} m; check that, \
             water_level, and whether the depth file is up or down (vertical)"
        )));
    }
    let grid = Grid::new(depths.width, depths.height(), 1.0, Pose::default(), cells)?;
    let placed = |ring: &geo::LineString| {
        let corners = densified(&ring_points(ring), depths.to_metres.step());
        to_line_string(corners.into_iter().map(|at| frame.localise(depths.to_metres.apply(at))))
    };
    let piece = |piece: geo::Polygon| {
        geo::Polygon::new(placed(piece.exterior()), piece.interiors().iter().map(placed).collect())
    };
    let pieces = outline::trace(&grid, |cell| cell == 1).into_iter().map(piece);
    Ok(pieces.collect::<MultiPolygon>().orient(Direction::Default))
}

/// Why `place`, in the map's frame, is blocked, if it is for its depth.
pub fn fault_at(depths: &Depths, place: crate::Place, settings: &Settings) -> Option<String> {
    let depth = depths.in_cell_at(place.metres.into()).map(|depth| depth + settings.water_level);
    match depth {
        None => Some("has no depth in the depth file".into()),
        Some(depth) if depth <= 0.0 => Some(format!("is {:.2} m above the water", depth.abs())),
        Some(depth) if depth < settings.min_depth => {
            Some(format!("is in {depth:.2} m of water, and min_depth is {} m", settings.min_depth))
        }
        Some(_) => None,
    }
}

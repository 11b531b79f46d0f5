//! Takes a route apart, drops what is idle, and puts the rest in its quickest order.

use super::Penalties;
use crate::PlanError;
use crate::geometry::{Point, Segment, segments};
use crate::measure::CoverageGrid;
use crate::order::Ordering;
use crate::order::tour::TourEffort;
use crate::task::Task;

/// The tour pays this many times the penalty on a turn, for the gap that a new one leaves beside
/// it.
const TOUR_TURN_SURCHARGE: f64 = 1.15;
/// A piece of route is idle if it alone sees less than this share of its swath.
const IDLE_YIELD: f64 = 0.32;
/// In swath widths. Rounds take these lengths of piece in turn, and so cut in new places.
const PIECE_LENGTHS: [f64; 3] = [1.7, 2.3, 1.1];
/// A shorter piece must still see as much as one of this length.
const SHORTEST_PIECE: f64 = 0.15;
/// The tour has little to gain in the middle of a long lane.
const MOST_PIECES_OF_A_LANE: f64 = 24.0;
const PIECES_PER_KICK: usize = 10;

/// `grid` counts all but `route`. Each `round` gives another result.
pub fn tour_again(
    task: &Task,
    grid: CoverageGrid,
    route: &[Point],
    penalties: Penalties,
    round: usize,
) -> Result<Vec<Point>, PlanError> {
    let Task { site, settings, budget, .. } = *task;
    let lanes = productive_pieces(grid, route, PIECE_LENGTHS[round % PIECE_LENGTHS.len()]);
    let seed = settings.seed + round as u64;
    let effort =
        TourEffort { starts: 1, kicks: lanes.len() / PIECES_PER_KICK, seed, keep_order: true };
    let ordering = Ordering::new(site, TOUR_TURN_SURCHARGE * penalties.radian);
    site.path_through(&ordering.solve(&lanes, effort, budget)?, budget)
}

/// The route in short pieces, without the idle ones.
fn productive_pieces(mut grid: CoverageGrid, route: &[Point], swaths_long: f64) -> Vec<Segment> {
    let (mut pieces, width) = (Vec::new(), grid.sensor.lane_spacing());
    for segment in segments(route) {
        let parts = (segment.length() / (swaths_long * width)).ceil().min(MOST_PIECES_OF_A_LANE);
        let at = |part: usize| {
            if part as f64 == parts { segment.to } else { segment.at(part as f64 / parts) }
        };
        pieces.extend((0..parts as usize).map(|part| [at(part), at(part + 1)]));
    }
    pieces.iter().for_each(|piece| grid.add(piece));
    // The idlest go first, so that of two that share their work the busier stays.
    for least_yield in [IDLE_YIELD / 6.0, IDLE_YIELD] {
        pieces.retain(|piece| {
            let swath = width * (piece[1] - piece[0]).norm().max(SHORTEST_PIECE * width);
            let is_busy = grid.withdraw(piece) >= least_yield * swath;
            if is_busy {
                grid.add(piece);
            }
            is_busy
        });
    }
    pieces.into_iter().map(|[from, to]| Segment::new(from, to)).collect()
}

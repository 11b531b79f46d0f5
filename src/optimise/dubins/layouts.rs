//! The sets of lanes that a course may be made from.

use super::pieces::{Piece, trimmed};
use super::rails::Rails;
use crate::PlanError;
use crate::geometry::{Point, Segment, segments, simplified};
use crate::lanes::boustrophedon::{Cell, CellLanes, Passes, Pattern};
use crate::lanes::direction;
use crate::lanes::greedy::{Style, greedy_lanes};
use crate::measure::CoverageGrid;
use crate::optimise::layouts::styles;
use crate::route::steering::Steering;
use crate::task::Task;

/// In sensor radii. Smaller wiggles of a backend's route are straightened out.
const STRAIGHTENING: f64 = 0.2;
/// What a lane must see, in sensor radius x turning radius.
const LEAST_GAIN: f64 = 1.0;
/// For each metre of a lane that has left its line: in a plain layout, and in any other.
const PLAIN_RAIL_PENALTY: f64 = 1.0;
const RAIL_PENALTY: f64 = 0.02;

pub struct LaneLayout {
    pub pieces: Vec<Piece>,
    pub rails: Rails,
    pub is_plain: bool,
}

impl LaneLayout {
    fn of(task: &Task, blank: &CoverageGrid, lanes: &[Segment], is_plain: bool) -> Self {
        let penalty = if is_plain { PLAIN_RAIL_PENALTY } else { RAIL_PENALTY };
        let pieces = worthwhile(Steering::of(task.site), lanes, &mut blank.clone());
        Self { pieces, rails: Rails::new(lanes, penalty, task.site.scale), is_plain }
    }

    /// The lanes of a backend's `route`, in its order.
    pub fn following(task: &Task, blank: &CoverageGrid, route: &[Point]) -> Self {
        let straightened = simplified(route, STRAIGHTENING * task.site.scale);
        Self::of(task, blank, &segments(&straightened).collect::<Vec<_>>(), false)
    }

    /// Even lanes, with and without passes along their ends.
    pub fn plain(task: &Task, blank: &CoverageGrid, cells: &[Cell]) -> Vec<Self> {
        let is_useful = |pattern: &Pattern| {
            matches!(pattern.passes, Passes::None | Passes::Slanting | Passes::All)
        };
        let layout =
            |pattern| Self::of(task, blank, &CellLanes::of(cells, pattern).segments(0.0), true);
        Pattern::worth_trying(task, cells).into_iter().filter(is_useful).map(layout).collect()
    }

    /// Lanes that spread from the shores.
    pub fn spread(task: &Task, blank: &CoverageGrid) -> Result<Vec<Self>, PlanError> {
        let layout = |style| {
            Ok(Self::of(
                task,
                blank,
                &greedy_lanes(task.site, blank, style, 0.0, task.budget)?,
                false,
            ))
        };
        styles(task).into_iter().map(layout).collect()
    }
}

/// New lanes for what `grid` still wants, each with at least `least_yield` of its swath new.
pub fn for_the_gaps(
    task: &Task,
    grid: &mut CoverageGrid,
    least_yield: f64,
) -> Result<Vec<Piece>, PlanError> {
    let angle = direction::lane_angle(task.site, task.settings);
    let style = Style {
        angle,
        other_directions: 1.0,
        from_left: false,
        least_yield,
        strip_yield: least_yield,
    };
    let new = greedy_lanes(task.site, grid, style, 0.0, task.budget)?;
    Ok(worthwhile(Steering::of(task.site), &new, grid))
}

/// The lanes that still see enough once trimmed. The longest get the credit for what they share.
fn worthwhile(steering: Steering, lanes: &[Segment], grid: &mut CoverageGrid) -> Vec<Piece> {
    let scale = steering.site.scale;
    let least_area = LEAST_GAIN * scale * steering.radius.min(2.0 * scale);
    let mut numbered: Vec<_> =
        lanes.iter().filter_map(|&lane| trimmed(steering, lane)).enumerate().collect();
    numbered.sort_by(|(_, a), (_, b)| b.length().total_cmp(&a.length()));
    numbered.retain(|(_, lane)| {
        let is_useful = grid.gain(&[lane.from, lane.to]) > least_area;
        if is_useful {
            grid.add(&[lane.from, lane.to]);
        }
        is_useful
    });
    numbered.sort_by_key(|&(number, _)| number);
    numbered.into_iter().map(|(_, lane)| Piece::straight(lane)).collect()
}

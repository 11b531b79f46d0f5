//! The sets of strokes that a course may be made from.

use super::pieces::{Piece, trimmed};
use super::rails::Rails;
use crate::PlanError;
use crate::geometry::{Point, Segment, segments, simplified};
use crate::measure::Tally;
use crate::route::steering::Steering;
use crate::solvers::layouts::styles;
use crate::solvers::plain::{self, Bed, Lanes, Passes, Pattern};
use crate::solvers::strokes::{Style, strokes};
use crate::solvers::{Task, direction};

/// In sensor radii. Smaller wiggles of a backend's route are straightened out.
const STRAIGHTENING: f64 = 0.2;
/// What a stroke must see, in sensor radius x turning radius.
const LEAST_GAIN: f64 = 1.0;
/// For each metre of a lane that has left its line: in a plain layout, and in any other.
const PLAIN_RAIL_PRICE: f64 = 1.0;
const RAIL_PRICE: f64 = 0.02;

pub struct Layout {
    pub pieces: Vec<Piece>,
    pub rails: Rails,
    pub is_plain: bool,
}

impl Layout {
    fn of(task: &Task, blank: &Tally, strokes: &[Segment], is_plain: bool) -> Self {
        let price = if is_plain { PLAIN_RAIL_PRICE } else { RAIL_PRICE };
        let pieces = worthwhile(Steering::of(task.site), strokes, &mut blank.clone());
        Self { pieces, rails: Rails::new(strokes, price, task.site.scale), is_plain }
    }

    /// The strokes of a backend's `route`, in its order.
    pub fn following(task: &Task, blank: &Tally, route: &[Point]) -> Self {
        let straightened = simplified(route, STRAIGHTENING * task.site.scale);
        Self::of(task, blank, &segments(&straightened).collect::<Vec<_>>(), false)
    }

    /// Even lanes, with and without passes along their ends.
    pub fn plain(task: &Task, blank: &Tally, beds: &[Bed]) -> Vec<Self> {
        let is_useful = |pattern: &Pattern| {
            matches!(pattern.passes, Passes::None | Passes::Slanting | Passes::All)
        };
        let layout = |pattern| Self::of(task, blank, &Lanes::of(beds, pattern).strokes(0.0), true);
        plain::Pattern::worth_trying(task, beds).into_iter().filter(is_useful).map(layout).collect()
    }

    /// Lanes that spread from the shores.
    pub fn spread(task: &Task, blank: &Tally) -> Result<Vec<Self>, PlanError> {
        let layout = |style| {
            Ok(Self::of(task, blank, &strokes(task.site, blank, style, 0.0, task.budget)?, false))
        };
        styles(task).into_iter().map(layout).collect()
    }
}

/// New strokes for what `tally` still wants, each with at least `least_yield` of its swath new.
pub fn for_the_gaps(
    task: &Task,
    tally: &mut Tally,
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
    let new = strokes(task.site, tally, style, 0.0, task.budget)?;
    Ok(worthwhile(Steering::of(task.site), &new, tally))
}

/// The strokes that still see enough once trimmed. The longest get the credit for what they share.
fn worthwhile(steering: Steering, strokes: &[Segment], tally: &mut Tally) -> Vec<Piece> {
    let scale = steering.site.scale;
    let least_area = LEAST_GAIN * scale * steering.radius.min(2.0 * scale);
    let mut numbered: Vec<_> =
        strokes.iter().filter_map(|&stroke| trimmed(steering, stroke)).enumerate().collect();
    numbered.sort_by(|(_, a), (_, b)| b.length().total_cmp(&a.length()));
    numbered.retain(|(_, stroke)| {
        let is_useful = tally.gain(&[stroke.from, stroke.to]) > least_area;
        if is_useful {
            tally.add(&[stroke.from, stroke.to]);
        }
        is_useful
    });
    numbered.sort_by_key(|&(number, _)| number);
    numbered.into_iter().map(|(_, stroke)| Piece::straight(stroke)).collect()
}

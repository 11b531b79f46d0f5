//! The straight strokes of a route, cut back to where the vehicle has room to turn.

use crate::PlanError;
use crate::geometry::{Point, Segment, segments, simplified};
use crate::measure::Tally;
use crate::progress::Budget;
use crate::route::steering::{Bearing, Steering};
use crate::solvers::strokes::{Style, strokes};

/// In sensor radii. Smaller wiggles of the route are straightened out.
const STRAIGHTENING: f64 = 0.2;
/// What a stroke must see, in sensor radius x turning radius: one of the route's, and a new one.
const LEAST_GAIN: f64 = 1.0;
const LEAST_NEW_GAIN: f64 = 2.0;
const LEAST_NEW_YIELD: f64 = 0.15;
/// In turning radii: the least that an end is cut back, the steps after that, and how much more is
/// given up to leave the tour free to turn either way.
const FIRST_CUT: f64 = 0.3;
const CUT_STEP: f64 = 0.15;
const CUT_FOR_FREEDOM: f64 = 1.5;

/// The strokes of `route` in order, and then new ones along `angle` for what `tally` still wants.
pub fn drivable(
    steering: Steering,
    route: &[Point],
    mut tally: Tally,
    angle: f64,
    budget: &Budget,
) -> Result<Vec<Segment>, PlanError> {
    let site = steering.site;
    let straightened = simplified(route, STRAIGHTENING * site.scale);
    let mut kept = worthwhile(steering, segments(&straightened), &mut tally, LEAST_GAIN);
    let style =
        Style { angle, other_directions: 1.0, from_left: false, least_yield: LEAST_NEW_YIELD };
    let new = strokes(site, &tally, style, 0.0, budget)?;
    kept.extend(worthwhile(steering, new.into_iter(), &mut tally, LEAST_NEW_GAIN));
    Ok(kept)
}

/// The strokes that still see enough once trimmed. The longest get the credit for what they share.
fn worthwhile(
    steering: Steering,
    strokes: impl Iterator<Item = Segment>,
    tally: &mut Tally,
    least_gain: f64,
) -> Vec<Segment> {
    let scale = steering.site.scale;
    let least_area = least_gain * scale * steering.radius.min(2.0 * scale);
    let mut numbered: Vec<_> =
        strokes.filter_map(|stroke| trimmed(steering, stroke)).enumerate().collect();
    numbered.sort_by(|(_, a), (_, b)| b.length().total_cmp(&a.length()));
    numbered.retain(|(_, stroke)| {
        let is_useful = tally.gain(&[stroke.from, stroke.to]) > least_area;
        if is_useful {
            tally.add(&[stroke.from, stroke.to]);
        }
        is_useful
    });
    numbered.sort_by_key(|&(number, _)| number);
    numbered.into_iter().map(|(_, stroke)| stroke).collect()
}

fn trimmed(steering: Steering, stroke: Segment) -> Option<Segment> {
    let step = CUT_STEP * steering.radius.max(steering.site.scale / 4.0);
    let whole = stroke.length();
    let cut_back = |end: Bearing| {
        let cuts = (0..)
            .map(|n| FIRST_CUT * steering.radius + f64::from(n) * step)
            .take_while(|&cut| cut < whole);
        let ways_at = |cut: f64| steering.ways_to_circle(end.ahead(-cut));
        let least = cuts.clone().find(|&cut| ways_at(cut) > 0)?;
        let most = least + CUT_FOR_FREEDOM * steering.radius;
        let mut further = cuts.filter(|&cut| cut >= least).take_while(|&cut| cut <= most);
        Some(further.find(|&cut| ways_at(cut) == 2).unwrap_or(least))
    };
    let forwards = Bearing::along(stroke.to, stroke.vector());
    let last = cut_back(forwards)?;
    let first = cut_back(Bearing::along(stroke.from, -stroke.vector()))?;
    let kept = Segment::new(forwards.ahead(first - whole).point, forwards.ahead(-last).point);
    (whole - first - last > 0.5 * step && steering.site.is_clear(kept.from, kept.to))
        .then_some(kept)
}

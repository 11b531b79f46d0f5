//! Takes a route apart, drops what is idle, and puts the rest in its quickest order.

use super::EditablePath;
use crate::PlanError;
use crate::coverage::{Coverage, Part};
use crate::geometry::{Point, Segment, corners_only, length, segments, turning};
use crate::lanes::Lane;
use crate::motion::{self, Path, Vicinity};
use crate::order::tour::TourEffort;
use crate::route::steering::CHORD_ANGLE;
use crate::task::Penalties;
use crate::task::tuning::WIDEST_BEND_OF_A_LANE;
use crate::world::Site;
use std::ops::Range;

/// The tour pays this many times the penalty on a turn, for the gap that a new one leaves beside it.
const TOUR_TURN_SURCHARGE: f64 = 1.15;
/// In swath widths. Rounds take these lengths of stretch in turn, and so cut in new places.
const STRETCH_LENGTHS: [f64; 3] = [1.7, 2.3, 1.1];
/// A shorter stretch must still see as much as one of this length.
const SHORTEST_STRETCH: f64 = 0.15;
/// The tour has little to gain in the middle of a long lane.
const MOST_STRETCHES_OF_A_LANE: f64 = 24.0;
/// An arc is judged in stretches of at most so many chords.
const MOST_CHORDS: usize = 12;
/// Stretches that are toured singly are many, and need fewer kicks each than whole lanes.
const STRETCHES_PER_KICK: usize = 10;
const FEWEST_KICKS: usize = 10;
/// A new lane must yield this many times what a move must, since it changes the whole tour; but
/// no more than this share of its swath.
const PATCH_PREMIUM: f64 = 1.8;
const MOST_PATCH_YIELD: f64 = 0.2;
/// In turning radii: the travel that a lane's gain must pay for, for the turns onto it and off it.
const LEAST_LANE_WORTH: f64 = 5.0;

/// Where and how roughly a route is taken apart.
#[derive(Clone, Copy)]
pub struct Ruin {
    pub vicinity: Vicinity,
    /// The share of its swath that a stretch of a lane must alone see to be kept, and one of a turn.
    pub least_lane_yield: f64,
    pub least_turn_yield: f64,
}

/// A part of a straight, or some chords of an arc.
struct Stretch {
    points: Range<usize>,
    is_a_turn: bool,
    is_loose: bool,
    is_kept: bool,
}

impl<'a> EditablePath<'a> {
    /// The whole route toured again, with lanes for its gaps if it needs those. Each `round` gives
    /// another.
    pub fn reordered(&self, round: usize) -> Result<Option<Box<dyn Path<'a> + 'a>>, PlanError> {
        let least_yield = self.costing.penalties.least_yield();
        let idle = self.models.idle_yield(&self.task, least_yield);
        let ruin =
            Ruin { vicinity: Vicinity::EVERYWHERE, least_lane_yield: idle, least_turn_yield: idle };
        let mut lanes = self.working_lanes(ruin, STRETCH_LENGTHS[round % STRETCH_LENGTHS.len()]);
        if self.models.is_rigid() {
            let (coverage, least_yield) = (&*self.costing.coverage, PATCH_PREMIUM * least_yield);
            let patches =
                coverage.patches(&self.task, least_yield.min(MOST_PATCH_YIELD), self.spare)?;
            lanes.extend(worth_turning_for(
                self.task.site,
                coverage,
                patches,
                self.costing.penalties,
            ));
        }
        self.toured(&lanes, self.task.settings.seed + round as u64)
    }

    /// The route toured again within the vicinity of `ruin`.
    pub fn rebuilt(
        &self,
        ruin: Ruin,
        seed: u64,
    ) -> Result<Option<Box<dyn Path<'a> + 'a>>, PlanError> {
        self.toured(&self.working_lanes(ruin, STRETCH_LENGTHS[0]), seed)
    }

    fn toured(
        &self,
        lanes: &[Lane],
        seed: u64,
    ) -> Result<Option<Box<dyn Path<'a> + 'a>>, PlanError> {
        let kicks = match self.models.is_rigid() {
            true => FEWEST_KICKS + lanes.len() / 2,
            false => lanes.len() / STRETCHES_PER_KICK,
        };
        let effort = TourEffort { starts: 1, kicks, seed, keep_order: true };
        motion::toured(
            &self.task,
            lanes,
            TOUR_TURN_SURCHARGE * self.costing.penalties.radian,
            effort,
        )
    }

    /// What `ruin` leaves of the route, in order, if it is judged in stretches so many `swaths` long.
    fn working_lanes(&self, ruin: Ruin, swaths: f64) -> Vec<Lane> {
        let (site, width) = (self.task.site, 2.0 * self.costing.penalties.scale);
        let (points, mut stretches) = cut_up(site, &self.points(), ruin.vicinity, swaths * width);
        let part = |stretch: &Stretch| Part {
            before: recent(site, &points[..=stretch.points.start]),
            line: &points[stretch.points.clone()],
            after: &[],
        };
        let mut coverage = self.blank.copy();
        stretches.iter().for_each(|stretch| coverage.add(part(stretch)));
        // The idlest go first, so that of two that share their work the busier stays.
        for strictness in [1.0 / 6.0, 1.0] {
            for stretch in
                stretches.iter_mut().filter(|stretch| stretch.is_loose && stretch.is_kept)
            {
                let least_yield =
                    if stretch.is_a_turn { ruin.least_turn_yield } else { ruin.least_lane_yield };
                let part = part(stretch);
                let swath = width * length(part.line).max(SHORTEST_STRETCH * width);
                stretch.is_kept = coverage.withdraw(part) >= strictness * least_yield * swath;
                if stretch.is_kept {
                    coverage.add(part);
                }
            }
        }
        let hold_together = |a: &Stretch, b: &Stretch| {
            let bend = turning(&points[a.points.end - 2..b.points.start + 2]);
            let are_one = self.models.is_rigid()
                && a.is_a_turn == b.is_a_turn
                && bend < WIDEST_BEND_OF_A_LANE;
            a.is_kept == b.is_kept && (!a.is_loose || !b.is_loose || are_one)
        };
        let lane = |run: &[Stretch]| {
            corners_only(
                &points[run[0].points.start..run[run.len() - 1].points.end],
                1e-6 * site.slack,
            )
        };
        stretches.chunk_by(hold_together).filter(|run| run[0].is_kept).map(lane).collect()
    }
}

/// The corners before the last of `line` that bear on what is seen from there on.
fn recent<'l>(site: &Site, line: &'l [Point]) -> &'l [Point] {
    let steps = line.windows(2).map(|ends| Segment::new(ends[0], ends[1]));
    &line[site.sensor.forgettable(steps)..line.len() - 1]
}

/// `route` with more points on its straights within `vicinity`, and its stretches of about `longest`.
fn cut_up(
    site: &Site,
    route: &[Point],
    vicinity: Vicinity,
    longest: f64,
) -> (Vec<Point>, Vec<Stretch>) {
    let (mut points, mut stretches) = (route[..1].to_vec(), Vec::<Stretch>::new());
    let (mut follows_a_chord, longest_chord) = (false, CHORD_ANGLE * site.turn_radius);
    for step in segments(route) {
        let is_a_chord = step.length() < longest_chord;
        let is_near = vicinity.holds(step.nearest_to(vicinity.centre));
        let most = if is_near { longest.max(site.turn_radius) } else { f64::INFINITY };
        for part in step.parts(most.max(step.length() / MOST_STRETCHES_OF_A_LANE)) {
            points.push(part.to);
            let is_loose = vicinity.holds(part.from) || vicinity.holds(part.to);
            let arc = stretches
                .last_mut()
                .filter(|last| is_a_chord && follows_a_chord && last.points.len() <= MOST_CHORDS);
            if let Some(arc) = arc {
                arc.points.end += 1;
                arc.is_loose |= is_loose;
                arc.is_a_turn = turning(&points[arc.points.clone()]) > WIDEST_BEND_OF_A_LANE;
            } else {
                let own = points.len() - 2..points.len();
                stretches.push(Stretch { points: own, is_a_turn: false, is_loose, is_kept: true });
            }
        }
        follows_a_chord = is_a_chord;
    }
    // The arc of a slight bend belongs to its lane, though it sees next to nothing by itself.
    stretches.dedup_by(|arc, lane| {
        let is_a_bend = !arc.is_a_turn && length(&points[arc.points.clone()]) < 2.0 * longest_chord;
        if is_a_bend {
            lane.points.end = arc.points.end;
        }
        is_a_bend
    });
    (points, stretches)
}

/// The `lanes` that still see enough once there is room to turn at their ends. The longest get the
/// credit for what they share.
pub fn worth_turning_for(
    site: &Site,
    coverage: &dyn Coverage,
    lanes: Vec<Lane>,
    penalties: Penalties,
) -> Vec<Lane> {
    let trimmed = lanes.into_iter().filter_map(|lane| motion::of(site).trimmed(site, lane));
    let least_area =
        LEAST_LANE_WORTH * site.turn_radius.min(2.0 * site.scale) / penalties.unseen_area;
    if least_area == 0.0 {
        return trimmed.collect();
    }
    let (mut coverage, mut numbered) = (coverage.copy(), trimmed.enumerate().collect::<Vec<_>>());
    numbered.sort_by_cached_key(|(_, lane)| std::cmp::Reverse(length(lane).to_bits()));
    numbered.retain(|(_, lane)| {
        let line = if lane.len() == 1 { &[lane[0]; 2] } else { &lane[..] };
        let is_useful = coverage.gain(Part::alone(line)) > least_area;
        if is_useful {
            coverage.add(Part::alone(line));
        }
        is_useful
    });
    numbered.sort_by_key(|&(number, _)| number);
    numbered.into_iter().map(|(_, lane)| lane).collect()
}

/// `route` up to the last place where it alone sees anything. `coverage` counts all other routes.
pub fn without_last_transit(site: &Site, coverage: &dyn Coverage, route: &[Point]) -> Vec<Point> {
    let (mut points, stretches) = cut_up(site, route, Vicinity::EVERYWHERE, site.scale);
    let mut coverage = coverage.copy();
    let mut sees_more = |stretch: &&Stretch| {
        let before = recent(site, &points[..=stretch.points.start]);
        let (part, unseen) = (
            Part { before, line: &points[stretch.points.clone()], after: &[] },
            coverage.unseen_area(),
        );
        coverage.add(part);
        coverage.unseen_area() < unseen
    };
    let end = stretches
        .iter()
        .filter(|stretch| sees_more(stretch))
        .map(|stretch| stretch.points.end)
        .max();
    points.truncate(end.unwrap_or(1));
    corners_only(&points, 1e-6 * site.slack)
}

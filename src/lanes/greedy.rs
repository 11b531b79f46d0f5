//! Chooses the straight lanes that do the covering.
//!
//! A lane is offered beside each straight stretch of shore, and beside each lane already taken.
//! Taking the most valuable offer first makes lanes spread out from long walls, each part of the
//! area in the direction that suits it, and leaves the short lanes for corners and shores.

use super::are_parallel;
use super::direction::shore;
use super::queue::OfferQueue;
use crate::PlanError;
use crate::geometry::{Frame, Point, Segment, bounds, direction, left_of, vertices};
use crate::measure::CoverageGrid;
use crate::progress::Budget;
use crate::world::Site;
use rstar::RTree;
use rstar::primitives::GeomWithData;

// Lengths are in sensor radii.

/// Details of the shore smaller than this are passed over.
const SHORE_TOLERANCE: f64 = 0.4;
/// A lane beside the shore keeps a little less than a radius from it, to see into its notches.
const SHORE_INSET: f64 = 0.97;
/// How a lane that follows no shore ranks beside one that does.
const COMB_PREFERENCE: f64 = 0.4;
/// A lane is cut where another ends this near, unless that leaves a piece shorter than the next.
const JUNCTION_REACH: f64 = 2.5;
const SHORTEST_PIECE: f64 = 4.0;
/// Where an offer's swath is sampled: so often along it, and at these places across it.
const STEPS_PER_RADIUS: f64 = 1.5;
const ACROSS: [f64; 6] = [-0.85, -0.5, -0.17, 0.17, 0.5, 0.85];
/// The sensor sees beyond a lane's ends, so each is cut back by this much.
const END_TRIM: f64 = 0.5;
/// A lane must see as much beyond its least yield as a wholly new swath of this length.
const LEAST_VALUE: f64 = 0.5;

/// The choices that shape a layout.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The main lane direction.
    pub angle: f64,
    /// How an offer in another direction ranks beside an equal one in the main direction.
    pub other_directions: f64,
    /// Whether the main lanes spread from the left of the area or from its right.
    pub from_left: bool,
    /// The least share of a lane's swath that must be new.
    pub least_yield: f64,
    /// The same for the strips that are left over.
    pub strip_yield: f64,
}

impl Style {
    /// The `other_directions` of a layout whose direction the user has set.
    pub const ONE_DIRECTION: f64 = 0.01;
}

/// The best part of an offer.
struct Appraisal {
    rank: f64,
    lane: Segment,
}

/// Steps `first..end` of an offer, and the sum of their values.
#[derive(Clone, Copy, Default)]
pub struct Run {
    pub first: usize,
    pub end: usize,
    pub value: f64,
}

struct Offer {
    /// A stretch of line that the vehicle can drive.
    line: Segment,
    preference: f64,
}

struct LanePlacer<'a> {
    site: &'a Site,
    style: Style,
    grid: CoverageGrid,
    offers: Vec<Offer>,
    queue: OfferQueue,
}

/// Lanes that leave at most `spare` of the area unseen, or as near that as is worthwhile.
/// A lane of no length is a visit.
pub fn greedy_lanes(
    site: &Site,
    grid: &CoverageGrid,
    style: Style,
    spare: f64,
    budget: &Budget,
) -> Result<Vec<Segment>, PlanError> {
    let mut layout = LanePlacer {
        site,
        style,
        grid: grid.clone(),
        offers: Vec::new(),
        queue: OfferQueue::default(),
    };
    layout.offer_shores();
    layout.offer_comb();
    let mut lanes = layout.take_all(spare, budget)?;
    // A narrow strip gets a lane of its own, or detours would cut saw teeth into its neighbour.
    if style.strip_yield < style.least_yield {
        layout.style.least_yield = style.strip_yield;
        (0..layout.offers.len()).for_each(|offer| layout.enqueue(offer));
        lanes.extend(layout.take_all(spare, budget)?);
    }
    // What is left of a room that no lane fits into.
    let least_gain = 2.0 * site.scale.powi(2);
    for gap in layout.grid.gaps(least_gain / 8.0) {
        budget.check()?;
        if layout.grid.unseen_area() > spare && layout.grid.is_unseen(gap.centre) {
            let visit = site.reachable.nearest_to(gap.centre);
            if layout.grid.gain(&[visit, visit]) > least_gain {
                layout.grid.add(&[visit, visit]);
                lanes.push(Segment::new(visit, visit));
            }
        }
    }
    Ok(split_at_junctions(lanes, site.scale))
}

/// Cuts lanes abreast of their neighbours' ends, so that a tour can change lanes there instead
/// of doubling back. Where it goes straight on, the cut leaves no trace.
fn split_at_junctions(lanes: Vec<Segment>, radius: f64) -> Vec<Segment> {
    let index = RTree::bulk_load(
        lanes.iter().enumerate().map(|(n, &lane)| GeomWithData::new(lane, n)).collect(),
    );
    let mut cuts = vec![Vec::new(); lanes.len()];
    for end in lanes.iter().flat_map(|lane| [lane.from, lane.to]) {
        for near in index.locate_within_distance(end.into(), (JUNCTION_REACH * radius).powi(2)) {
            cuts[near.data].push((near.geom().nearest_to(end) - near.geom().from).norm());
        }
    }
    let mut pieces = Vec::new();
    for (lane, mut cuts) in lanes.into_iter().zip(cuts) {
        cuts.sort_by(f64::total_cmp);
        let (mut done, mut from) = (0.0, lane.from);
        for cut in cuts {
            if (cut - done).min(lane.length() - cut) > SHORTEST_PIECE * radius {
                let to = lane.at(cut / lane.length());
                pieces.push(Segment::new(from, to));
                done = cut;
                from = to;
            }
        }
        pieces.push(Segment::new(from, lane.to));
    }
    pieces
}

impl LanePlacer<'_> {
    /// A hair under a swath, so that rounding leaves no gap.
    fn spacing(&self) -> f64 {
        self.grid.sensor.lane_spacing() * (1.0 - 1e-6)
    }

    fn offer_shores(&mut self) {
        let (site, radius) = (self.site, self.site.scale);
        // The reach's chords lie a little beyond the clearance.
        let inset = (SHORE_INSET * radius).max(1.02 * site.clearance + 2.0 * site.slack);
        let edges = shore(&site.target, SHORE_TOLERANCE * radius);
        for edge in edges.into_iter().filter(|edge| edge.length() > 2.0 * radius) {
            let is_main = are_parallel(edge.vector().normalize(), direction(self.style.angle));
            self.offer_beside(edge, inset, if is_main { 1.0 } else { self.style.other_directions });
        }
    }

    /// Lanes across everything, so that no part depends on having a straight shore.
    fn offer_comb(&mut self) {
        let (site, radius) = (self.site, self.site.scale);
        let turned = Frame::new(
            Point::zeros(),
            self.style.angle + if self.style.from_left { std::f64::consts::PI } else { 0.0 },
        );
        let (low, high) = bounds(vertices(&site.target.0).map(|point| turned.localise(point)));
        let base = Segment::new(turned.globalise(low), turned.globalise(Point::new(high.x, low.y)));
        let first = radius.min((high.y - low.y) / 2.0);
        for lane in 0..=((high.y - low.y) / self.spacing()) as usize {
            self.offer_beside(base, first + self.spacing() * lane as f64, COMB_PREFERENCE);
        }
    }

    /// Offers the drivable stretches of the line `offset` to the left of `model` that lie beside it.
    fn offer_beside(&mut self, model: Segment, offset: f64, preference: f64) {
        let along = model.vector().normalize();
        let origin = model.from + left_of(along) * offset;
        for [from, to] in self.site.reachable.chords(origin, along) {
            let margin = 2.0 * self.site.scale;
            if to > -margin && from < model.length() + margin && to - from > self.site.scale {
                let inset = self.site.slack;
                let line =
                    Segment::new(origin + along * (from + inset), origin + along * (to - inset));
                self.offers.push(Offer { line, preference });
                self.enqueue(self.offers.len() - 1);
            }
        }
    }

    fn enqueue(&mut self, offer: usize) {
        if let Some(Appraisal { rank, .. }) = self.appraise(offer) {
            self.queue.push(offer, rank);
        }
    }

    fn take_all(&mut self, spare: f64, budget: &Budget) -> Result<Vec<Segment>, PlanError> {
        let mut lanes = Vec::new();
        while self.grid.unseen_area() > spare {
            budget.check()?;
            let Some(lane) = self.take_best() else { break };
            lanes.push(lane);
        }
        Ok(lanes)
    }

    fn take_best(&mut self) -> Option<Segment> {
        loop {
            let (offer, queued) = self.queue.pop()?;
            let Some(Appraisal { rank, lane }) = self.appraise(offer) else { continue };
            if self.queue.confirms(offer, queued, rank) && self.site.is_clear(lane.from, lane.to) {
                self.grid.add(&[lane.from, lane.to]);
                self.enqueue(offer);
                // Once a direction has won a place, its lanes spread more readily.
                let preference =
                    self.offers[offer].preference.max((3.0 * self.style.other_directions).min(1.0));
                for side in [-1.0, 1.0] {
                    self.offer_beside(lane, side * self.spacing(), preference);
                }
                return Some(lane);
            }
        }
    }

    /// The offer's most valuable stretch, if it is worth a lane.
    fn appraise(&self, offer: usize) -> Option<Appraisal> {
        let Offer { line, preference } = self.offers[offer];
        let radius = self.site.scale;
        let steps = (STEPS_PER_RADIUS * line.length() / radius).ceil();
        let step_length = line.length() / steps;
        let aside = left_of(line.vector()).normalize() * self.grid.sensor.half_width();
        let value_of = |step: usize| {
            let centre = line.at((step as f64 + 0.5) / steps);
            (self.unseen_share(centre, aside) - self.style.least_yield) * step_length
        };
        let run = best_run((0..steps as usize).map(value_of));
        if run.value < LEAST_VALUE * radius {
            return None;
        }
        let (first, end) = (run.first as f64, run.end as f64);
        let trim = (END_TRIM * radius / step_length).min((end - first) / 2.0 - 0.25);
        let lane = Segment::new(line.at((first + trim) / steps), line.at((end - trim) / steps));
        let mean_yield = run.value / ((end - first) * step_length) + self.style.least_yield;
        Some(Appraisal { rank: run.value * preference * mean_yield.powi(2), lane })
    }

    /// How much of the swath abreast of `centre` is new. `aside` reaches to its edge.
    fn unseen_share(&self, centre: Point, aside: Point) -> f64 {
        let unseen = ACROSS.iter().filter(|&&by| self.grid.is_unseen(centre + aside * by));
        unseen.count() as f64 / ACROSS.len() as f64
    }
}

/// The run of `values` with the greatest sum, by Kadane's algorithm.
pub fn best_run(values: impl Iterator<Item = f64>) -> Run {
    let (mut run, mut best) = (Run::default(), Run::default());
    for value in values {
        run.value += value;
        run.end += 1;
        if run.value <= 0.0 {
            run = Run { first: run.end, end: run.end, value: 0.0 };
        } else if run.value > best.value {
            best = run;
        }
    }
    best
}

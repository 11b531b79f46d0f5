//! Chooses the straight strokes that do the covering.
//!
//! A stroke is offered beside each straight stretch of shore, and beside each stroke already taken.
//! Taking the most valuable offer first makes lanes spread out from long walls, each part of the
//! area in the direction that suits it, and leaves the short strokes for corners and shores.

use crate::PlanError;
use crate::backends::direction::shore;
use crate::geometry::{Point, Segment, bounds, direction, left_of, vertices};
use crate::measure::Tally;
use crate::progress::Budget;
use crate::world::{Frame, Site};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::collections::BinaryHeap;

/// The choices that shape a layout.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The main lane direction.
    pub angle: f64,
    /// How an offer in another direction ranks beside an equal one in the main direction.
    pub other_directions: f64,
    /// Whether the main lanes spread from the left of the area or from its right.
    pub from_left: bool,
    /// The least share of a stroke's swath that must be new.
    pub least_yield: f64,
}

struct Offer {
    /// A stretch of line that the vehicle can drive.
    line: Segment,
    preference: f64,
}

struct Layout<'a> {
    site: &'a Site,
    style: Style,
    tally: Tally,
    offers: Vec<Offer>,
    /// By the bits of a positive rank, which sort as the number does.
    queue: BinaryHeap<(u64, usize)>,
}

/// Strokes that leave at most `spare` of the area unseen, or as near that as is worthwhile.
/// A stroke of no length is a visit.
pub fn strokes(
    site: &Site,
    tally: &Tally,
    style: Style,
    spare: f64,
    budget: &Budget,
) -> Result<Vec<Segment>, PlanError> {
    let mut layout =
        Layout { site, style, tally: tally.clone(), offers: Vec::new(), queue: BinaryHeap::new() };
    layout.offer_first_strokes();
    let mut strokes = Vec::new();
    while layout.tally.unseen_area() > spare {
        budget.check()?;
        let Some(stroke) = layout.take_best() else { break };
        strokes.push(stroke);
    }
    // What is left of a room that no stroke fits into.
    let least_gain = 2.0 * site.radius.powi(2);
    for gap in layout.tally.gaps(least_gain / 8.0) {
        budget.check()?;
        if layout.tally.unseen_area() > spare && layout.tally.is_unseen(gap.centre) {
            let visit = site.reach.nearest_to(gap.centre);
            if layout.tally.gain(&[visit, visit]) > least_gain {
                layout.tally.add(&[visit, visit]);
                strokes.push(Segment::new(visit, visit));
            }
        }
    }
    Ok(split_at_junctions(strokes, site.radius))
}

/// Cuts strokes abreast of their neighbours' ends, so that a tour can change lanes there instead
/// of doubling back. Where it goes straight on, the cut leaves no trace.
fn split_at_junctions(strokes: Vec<Segment>, radius: f64) -> Vec<Segment> {
    let index = RTree::bulk_load(
        strokes.iter().enumerate().map(|(n, &stroke)| GeomWithData::new(stroke, n)).collect(),
    );
    let mut cuts = vec![Vec::new(); strokes.len()];
    for end in strokes.iter().flat_map(|stroke| [stroke.from, stroke.to]) {
        for near in index.locate_within_distance(end.into(), (2.5 * radius).powi(2)) {
            cuts[near.data].push((near.geom().nearest_to(end) - near.geom().from).norm());
        }
    }
    let mut pieces = Vec::new();
    for (stroke, mut cuts) in strokes.into_iter().zip(cuts) {
        cuts.sort_by(f64::total_cmp);
        let (mut done, mut from) = (0.0, stroke.from);
        for cut in cuts {
            if (cut - done).min(stroke.length() - cut) > 4.0 * radius {
                let to = stroke.at(cut / stroke.length());
                pieces.push(Segment::new(from, to));
                (done, from) = (cut, to);
            }
        }
        pieces.push(Segment::new(from, stroke.to));
    }
    pieces
}

impl Layout<'_> {
    /// A hair under a swath, so that rounding leaves no gap.
    fn spacing(&self) -> f64 {
        2.0 * self.tally.radius * (1.0 - 1e-6)
    }

    fn offer_first_strokes(&mut self) {
        let (site, radius) = (self.site, self.site.radius);
        for edge in
            shore(site, 0.4 * radius).into_iter().filter(|edge| edge.length() > 2.0 * radius)
        {
            let is_main = edge.vector().normalize().perp(&direction(self.style.angle)).abs() < 0.03;
            let inset = (0.97 * radius).max(1.02 * site.clearance + 2.0 * site.slack);
            self.offer_beside(edge, inset, if is_main { 1.0 } else { self.style.other_directions });
        }
        // A comb of lanes across everything, so that no part depends on having a straight shore.
        let turned = Frame::new(
            Point::zeros(),
            self.style.angle + if self.style.from_left { std::f64::consts::PI } else { 0.0 },
        );
        let (low, high) = bounds(vertices(&site.target.0).map(|point| turned.localise(point)));
        let base = Segment::new(turned.globalise(low), turned.globalise(Point::new(high.x, low.y)));
        let first = radius.min((high.y - low.y) / 2.0);
        for lane in 0..=((high.y - low.y) / self.spacing()) as usize {
            self.offer_beside(base, first + self.spacing() * lane as f64, 0.4);
        }
    }

    /// Offers the drivable stretches of the line `offset` to the left of `model` that lie beside it.
    fn offer_beside(&mut self, model: Segment, offset: f64, preference: f64) {
        let along = model.vector().normalize();
        let origin = model.from + left_of(along) * offset;
        for [from, to] in self.site.reach.chords(origin, along) {
            let margin = 2.0 * self.site.radius;
            if to > -margin && from < model.length() + margin && to - from > self.site.radius {
                let inset = self.site.slack;
                let line =
                    Segment::new(origin + along * (from + inset), origin + along * (to - inset));
                self.offers.push(Offer { line, preference });
                self.enqueue(self.offers.len() - 1);
            }
        }
    }

    fn enqueue(&mut self, offer: usize) {
        if let Some((rank, _)) = self.appraise(offer) {
            self.queue.push((rank.to_bits(), offer));
        }
    }

    /// Values only fall as strokes are taken, so an offer is appraised again when it comes up.
    fn take_best(&mut self) -> Option<Segment> {
        loop {
            let (queued, offer) = self.queue.pop()?;
            let Some((rank, stroke)) = self.appraise(offer) else { continue };
            if rank < 0.98 * f64::from_bits(queued) {
                self.queue.push((rank.to_bits(), offer));
            } else if self.site.is_clear(stroke.from, stroke.to) {
                self.tally.add(&[stroke.from, stroke.to]);
                self.enqueue(offer);
                // Once a direction has won a place, its lanes spread more readily.
                let preference =
                    self.offers[offer].preference.max((3.0 * self.style.other_directions).min(1.0));
                for side in [-1.0, 1.0] {
                    self.offer_beside(stroke, side * self.spacing(), preference);
                }
                return Some(stroke);
            }
        }
    }

    /// The rank and the extent of the offer's most valuable stretch, if it is worth a stroke.
    fn appraise(&self, offer: usize) -> Option<(f64, Segment)> {
        const ACROSS: [f64; 6] = [-0.85, -0.5, -0.17, 0.17, 0.5, 0.85];
        let (Offer { line, preference }, radius) = (&self.offers[offer], self.site.radius);
        let steps = (1.5 * line.length() / radius).ceil();
        let (aside, step_length) =
            (left_of(line.vector()).normalize() * self.tally.radius, line.length() / steps);
        // Kadane's algorithm for the run of steps with the greatest sum.
        let (mut run, mut best) = ((0.0, 0.0), (0.0, 0.0, 0.0));
        for step in (0..steps as usize).map(|step| step as f64) {
            let centre = line.at((step + 0.5) / steps);
            let unseen =
                ACROSS.iter().filter(|&&by| self.tally.is_unseen(centre + aside * by)).count();
            run.0 += (unseen as f64 / ACROSS.len() as f64 - self.style.least_yield) * step_length;
            if run.0 <= 0.0 {
                run = (0.0, step + 1.0);
            } else if run.0 > best.0 {
                best = (run.0, run.1, step + 1.0);
            }
        }
        let (value, first, end) = best;
        if value < radius {
            return None;
        }
        // The sensor sees beyond each end.
        let trim = (0.5 * radius / step_length).min((end - first) / 2.0 - 0.25);
        let stroke = Segment::new(line.at((first + trim) / steps), line.at((end - trim) / steps));
        let mean_yield = value / ((end - first) * step_length) + self.style.least_yield;
        Some((value * preference * mean_yield.powi(2), stroke))
    }
}

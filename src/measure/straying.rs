//! How far a driven track was from its plan.

use crate::geometry::{Point, Segment, Walls, densified, segments, steps, travelled};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::ops::Range;

/// Lines are sampled at least this often along their whole length, and at every point.
const FEWEST_SAMPLES: f64 = 20_000.0;
const USUAL_SHARE: f64 = 0.95;

/// In metres, to the nearest part of the other line.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Straying {
    /// From the track to the plan, over the track's length.
    pub rms: f64,
    pub percentile_95: f64,
    pub worst: f64,
    pub worst_at: [f64; 2],
    /// From the plan to the track. A cut corner or a skipped stretch shows here.
    pub worst_skipped: f64,
    pub worst_skipped_at: [f64; 2],
}

struct Sample {
    place: Point,
    distance: f64,
    /// The metres of line that it stands for.
    weight: f64,
    /// The metres to it, along all the lines in turn.
    along: f64,
}

/// A plan's segments, each with the metres to its start.
type Chainage = RTree<GeomWithData<Segment, f64>>;

impl Straying {
    /// Neither `tracks` nor `plan` is empty, nor has an empty line. What the plan does between the
    /// ends of each of the `breaks` is left out, since nobody knows how it was driven.
    pub fn of(tracks: &[Vec<Point>], breaks: &[Segment], plan: &[Vec<Point>]) -> Self {
        let driven = distances(tracks, plan);
        let whole: f64 = driven.iter().map(|sample| sample.weight).sum();
        let squares: f64 =
            driven.iter().map(|sample| sample.weight * sample.distance.powi(2)).sum();
        let mut passed = 0.0;
        let usual = driven.iter().find(|sample| {
            passed += sample.weight;
            passed >= USUAL_SHARE * whole
        });
        let worst = &driven[driven.len() - 1];
        let usual = usual.unwrap_or(worst).distance;

        let chainage = chainage(plan);
        let unknown: Vec<_> = breaks.iter().map(|&own| passed_in(own, &chainage, usual)).collect();
        let is_known = |sample: &&Sample| !unknown.iter().any(|part| part.contains(&sample.along));
        let planned = distances(plan, tracks);
        let skipped = planned.iter().rfind(is_known).unwrap_or(&planned[0]);
        Self {
            rms: if whole > 0.0 { (squares / whole).sqrt() } else { worst.distance },
            percentile_95: usual,
            worst: worst.distance,
            worst_at: worst.place.into(),
            worst_skipped: skipped.distance,
            worst_skipped_at: skipped.place.into(),
        }
    }

    /// The least `tracking_error` that allows for this track.
    pub fn tracking_error(&self) -> f64 {
        self.worst.max(self.worst_skipped)
    }
}

fn chainage(plan: &[Vec<Point>]) -> Chainage {
    let mut along = 0.0;
    let placed = plan.iter().flat_map(|line| segments(line)).map(|segment| {
        along += segment.length();
        GeomWithData::new(segment, along - segment.length())
    });
    RTree::bulk_load(placed.collect())
}

/// The shortest part of the plan that leads from one end of a break to the other. Where the plan
/// passes an end twice, to within the `usual` error, either pass may be meant.
fn passed_in(outage: Segment, chainage: &Chainage, usual: f64) -> Range<f64> {
    const MOST_PASSES: usize = 16;
    let [begins, ends] = [outage.from, outage.to].map(|end| {
        let mut nearest = f64::INFINITY;
        let near = chainage.nearest_neighbor_iter(end.into()).take(MOST_PASSES);
        let passes = near.map_while(|own| {
            let foot = own.geom().nearest_to(end);
            nearest = nearest.min((foot - end).norm());
            let along = own.data + (foot - own.geom().from).norm();
            ((foot - end).norm() <= nearest + usual).then_some(along)
        });
        passes.collect::<Vec<_>>()
    });
    let parts = begins.iter().flat_map(|&begin| ends.iter().map(move |&end| begin..end));
    let onward = parts.filter(|part| part.end >= part.start - usual);
    onward.min_by(|a, b| (a.end - a.start).total_cmp(&(b.end - b.start))).unwrap_or(0.0..0.0)
}

/// Along `lines`, nearest to `others` first.
fn distances(lines: &[Vec<Point>], others: &[Vec<Point>]) -> Vec<Sample> {
    let others = Walls::new(others.iter().flat_map(|line| segments(line)));
    let length: f64 = lines.iter().map(|line| crate::geometry::length(line)).sum();
    let (mut samples, mut before) = (Vec::new(), 0.0);
    for line in lines {
        let points = densified(line, (length / FEWEST_SAMPLES).max(f64::MIN_POSITIVE));
        let weights = steps(&points).map(|step| step.length()).chain([0.0]);
        let alongs = travelled(&points);
        samples.extend(points.iter().zip(weights).zip(&alongs).map(|((&place, weight), along)| {
            Sample { place, distance: others.distance_to(&[place]), weight, along: before + along }
        }));
        before += alongs[alongs.len() - 1];
    }
    samples.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    samples
}

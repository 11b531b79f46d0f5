//! How far a driven track was from its plan.

use crate::geometry::{Point, Walls, densified, segments, steps};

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
}

impl Straying {
    /// Neither is empty, nor has an empty line.
    pub fn of(tracks: &[Vec<Point>], plan: &[Vec<Point>]) -> Self {
        let driven = distances(tracks, plan);
        let planned = distances(plan, tracks);
        let whole: f64 = driven.iter().map(|sample| sample.weight).sum();
        let squares: f64 =
            driven.iter().map(|sample| sample.weight * sample.distance.powi(2)).sum();
        let mut passed = 0.0;
        let usual = driven.iter().find(|sample| {
            passed += sample.weight;
            passed >= USUAL_SHARE * whole
        });
        let (worst, skipped) = (&driven[driven.len() - 1], &planned[planned.len() - 1]);
        Self {
            rms: if whole > 0.0 { (squares / whole).sqrt() } else { worst.distance },
            percentile_95: usual.unwrap_or(worst).distance,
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

/// Along `lines`, nearest to `others` first.
fn distances(lines: &[Vec<Point>], others: &[Vec<Point>]) -> Vec<Sample> {
    let others = Walls::new(others.iter().flat_map(|line| segments(line)));
    let length: f64 = lines.iter().map(|line| crate::geometry::length(line)).sum();
    let mut samples = Vec::new();
    for line in lines {
        let points = densified(line, (length / FEWEST_SAMPLES).max(f64::MIN_POSITIVE));
        let weights = steps(&points).map(|step| step.length()).chain([0.0]);
        samples.extend(points.iter().zip(weights).map(|(&place, weight)| Sample {
            place,
            distance: others.distance_to(&[place]),
            weight,
        }));
    }
    samples.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    samples
}

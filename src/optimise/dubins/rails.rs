//! The lines of a layout's lanes, and what it costs to leave them.

use crate::geometry::{Point, Segment};

/// The sine of the angle within which a straight looks like a lane.
const NEARLY_ALONG: f64 = 0.3;
/// In sensor radii: a shorter straight is no lane, and one this near a line is on it.
const SHORTEST_LANE: f64 = 2.0;
const ON_THE_LINE: f64 = 1e-3;
/// Lanes in a direction that has less than this share of the length are left free.
const LEAST_SHARE: f64 = 0.05;

#[derive(Clone, Default)]
pub struct Rails {
    families: Vec<Family>,
    /// For each metre of a lane that is off its line.
    penalty: f64,
    scale: f64,
}

/// Parallel lines.
#[derive(Clone)]
struct Family {
    along: Point,
    /// In order, from the origin.
    offsets: Vec<f64>,
    length: f64,
}

impl Rails {
    pub fn new(lanes: &[Segment], penalty: f64, scale: f64) -> Self {
        let mut families: Vec<Family> = Vec::new();
        for lane in lanes.iter().filter(|lane| lane.length() > SHORTEST_LANE * scale) {
            let along = lane.vector().normalize();
            let known = families.iter().position(|family| family.along.perp(&along).abs() < 1e-7);
            let index = known.unwrap_or(families.len());
            families.extend(known.is_none().then(|| Family {
                along,
                offsets: Vec::new(),
                length: 0.0,
            }));
            let family = &mut families[index];
            family.offsets.push(family.along.perp(&lane.from));
            family.length += lane.length();
        }
        let whole: f64 = families.iter().map(|family| family.length).sum();
        families.retain(|family| family.offsets.len() > 1 && family.length > LEAST_SHARE * whole);
        families.iter_mut().for_each(|family| family.offsets.sort_by(f64::total_cmp));
        Self { families, penalty, scale }
    }

    pub fn cost(&self, straight: Segment) -> f64 {
        let length = straight.length();
        let is_like =
            |family: &&Family| family.along.perp(&straight.vector()).abs() < NEARLY_ALONG * length;
        let mut alike = self.families.iter().filter(is_like).peekable();
        let is_astray = alike.peek().is_some()
            && !alike.any(|family| family.holds(straight, ON_THE_LINE * self.scale));
        if is_astray { self.penalty * (length - SHORTEST_LANE * self.scale).max(0.0) } else { 0.0 }
    }
}

impl Family {
    fn holds(&self, straight: Segment, tolerance: f64) -> bool {
        let [from, to] = [straight.from, straight.to].map(|end| self.along.perp(&end));
        let nearest =
            self.offsets.get(self.offsets.partition_point(|&offset| offset < from - tolerance));
        (to - from).abs() < tolerance && nearest.is_some_and(|&offset| offset < from + tolerance)
    }
}

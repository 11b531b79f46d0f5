//! What it costs to go from the end of one lane to the end of another.

use super::Ordering;
use super::explorer::Explorer;
use super::roadmap::Roadmap;
use super::tour::Problem;
use crate::geometry::{Point, Segment, direction, rough_angle_between, segments};
use crate::world::Site;
use rustc_hash::FxHashMap;

/// Radians, for a link whose exact path is not known.
const TYPICAL_TURNING: f64 = 3.0;
/// Turning radii, for getting onto and off a link that no single curve makes.
const TYPICAL_MANOEUVRE: f64 = 4.0;
/// The roadmap's way is seldom more than this many times the true one.
const ROADMAP_STRETCH: f64 = 1.5;
/// Looking this much farther than asked saves searching again for each slightly higher limit.
const LOOK_FARTHER: f64 = 1.5;

/// For each end, roughly.
const LINKS_ASKED_FOR: usize = 12;

const ENDS_PER_LANE_SKIPPED: f64 = 3.0;
const MOST_LANES_SKIPPED: f64 = 20.0;

/// One end of a lane.
#[derive(Clone, Copy)]
pub struct End {
    /// `None` for the free end of an open route.
    pub place: Option<Point>,
    /// The heading with which a vehicle leaves the lane here; zero if any will do.
    pub leaving: Point,
    /// Metres of the lane that may be given up to make room for a turn.
    pub spare: f64,
}

impl End {
    pub fn facing_any_way(place: Option<Point>) -> Self {
        Self { place, leaving: Point::zeros(), spare: 0.0 }
    }

    pub fn home_of(site: &Site) -> Self {
        Self {
            leaving: site.heading.map(direction).unwrap_or_default(),
            ..Self::facing_any_way(Some(site.home))
        }
    }

    pub fn finish_of(site: &Site) -> Self {
        Self {
            leaving: -site.finish_heading.map(direction).unwrap_or_default(),
            ..Self::facing_any_way(site.finish)
        }
    }

    /// Those of a line, or of a place to visit.
    pub fn of_line(line: &[Point]) -> [Self; 2] {
        let (last, inwards) = (line.len() - 1, usize::from(line.len() > 1));
        let [first, _] = Self::both_of(Segment::new(line[0], line[inwards]));
        [first, Self::both_of(Segment::new(line[last - inwards], line[last]))[1]]
    }

    pub fn both_of(lane: Segment) -> [Self; 2] {
        let end = |place, leaving| Self { place: Some(place), leaving, spare: lane.length() / 2.0 };
        [end(lane.from, -lane.vector()), end(lane.to, lane.vector())]
    }
}

/// Gives the cost of links for a vehicle that needs room to turn.
pub trait Curves: Sync {
    /// The cost of leaving `from` and entering `to` by one curve, if there is a safe one.
    fn cost(&self, from: End, to: End) -> Option<f64>;
}

#[derive(Clone, Copy)]
enum Known {
    Exactly(f64),
    Above(f64),
}

#[derive(Clone)]
pub struct Links<'a> {
    site: &'a Site,
    curves: Option<&'a dyn Curves>,
    /// How far down the current the farthest node is.
    most_lead: f64,
    roadmap: &'a Roadmap,
    ends: &'a [End],
    radian: f64,
    known: FxHashMap<[u32; 2], Known>,
    explorer: Explorer,
}

impl<'a> Links<'a> {
    pub fn new(ordering: &Ordering<'a>, ends: &'a [End], roadmap: &'a Roadmap) -> Self {
        let Ordering { site, curves, radian, .. } = *ordering;
        let leads = ends.iter().filter_map(|end| Some(site.motion.lead(end.place?)));
        let most_lead = leads.fold(f64::MIN, f64::max);
        let known =
            FxHashMap::with_capacity_and_hasher(LINKS_ASKED_FOR * ends.len(), Default::default());
        Self {
            site,
            curves,
            most_lead,
            roadmap,
            ends,
            radian,
            known,
            explorer: Explorer::new(ends.len()),
        }
    }

    /// The cost of the shortest safe way, or of an estimate of it that is at most `reach` long.
    fn plain(
        &mut self,
        from: usize,
        to: usize,
        [start, end]: [Point; 2],
        reach: f64,
    ) -> Option<f64> {
        match self.roadmap.paths.get(&[from, to]) {
            Some(path) => Some(self.travel(from, to, path)),
            None if self.site.is_clear(start, end) => Some(self.travel(from, to, &[start, end])),
            None => Some(
                self.roadmap.distance([from, to], reach, &mut self.explorer)?
                    + TYPICAL_TURNING * self.radian,
            ),
        }
    }

    /// The cost of the safe Dubins curve, or failing that, `plain` and a manoeuvre at each end.
    fn with_turns(&self, from: usize, to: usize, [start, end]: [Point; 2], plain: f64) -> f64 {
        let Some(curves) = self.curves else { return plain };
        let (from, to) = (self.ends[from], self.ends[to]);
        curves.cost(from, to).unwrap_or_else(|| {
            let turns = rough_angle_between(from.leaving, end - start)
                + rough_angle_between(end - start, -to.leaving);
            plain + (TYPICAL_MANOEUVRE + turns) * self.site.turn_radius
        })
    }

    fn travel(&self, from: usize, to: usize, path: &[Point]) -> f64 {
        let (mut heading, mut length, mut angle) = (self.ends[from].leaving, 0.0, 0.0);
        for step in segments(path).filter(|step| step.from != step.to) {
            length += self.site.motion.effort(step);
            angle += rough_angle_between(heading, step.vector());
            heading = step.vector();
        }
        length + self.radian * (angle + rough_angle_between(heading, -self.ends[to].leaving))
    }
}

impl Problem for Links<'_> {
    fn nodes(&self) -> usize {
        self.ends.len()
    }

    fn place(&self, node: usize) -> Option<Point> {
        self.ends[node].place
    }

    fn cost(&mut self, from: usize, to: usize, limit: f64) -> f64 {
        let (from, to) = (from.min(to), from.max(to));
        let Some(end) = self.place(to).filter(|_| from ^ 1 != to) else { return 0.0 };
        // An open route does best to end down the current.
        let Some(start) = self.place(from) else {
            return self.most_lead - self.site.motion.lead(end);
        };

        if (end - start).norm() > limit
            || self.roadmap.at_least(from, to) > ROADMAP_STRETCH * limit + self.site.scale
        {
            return f64::INFINITY;
        }
        let key = [from as u32, to as u32];
        let reach = match self.known.get(&key) {
            Some(&Known::Exactly(cost)) => return cost,
            Some(&Known::Above(least)) if least >= limit => return f64::INFINITY,
            _ => LOOK_FARTHER * limit,
        };
        let cost = self
            .plain(from, to, [start, end], reach)
            .map(|cost| self.with_turns(from, to, [start, end], cost));
        self.known.insert(key, cost.map_or(Known::Above(reach), Known::Exactly));
        cost.unwrap_or(f64::INFINITY)
    }

    fn partner(&self, node: usize) -> Option<usize> {
        Some(node ^ 1)
    }

    fn near(&mut self, node: usize, count: usize) -> Option<Vec<usize>> {
        // A wide turn skips lanes, so the cheapest links are not to the nearest ends.
        let lanes_skipped =
            if self.curves.is_some() { self.site.turn_radius / self.site.scale } else { 0.0 };
        let count =
            count + (ENDS_PER_LANE_SKIPPED * lanes_skipped.min(MOST_LANES_SKIPPED)) as usize;
        let nodes = self.roadmap.around(node, &mut self.explorer);
        Some(nodes.filter(|&other| self.ends[other].place.is_some()).take(count).collect())
    }
}

//! Changes a few pieces of a course at a time, and costs each change by what it alone bears on.

use super::course::{Course, Role};
use super::links::Endpoint;
use crate::geometry::{Point, Segment, length};
use crate::route::is_gentle;
use crate::vehicle::Look;

/// In half-swaths. Smaller savings are only the luck of the samples, and would never end.
const LEAST_SAVING: f64 = 0.02;
/// In looks weighed: finding a choice's Dubins curves, and weighing a look that walls may block.
const EFFORT_OF_CURVES: usize = 10;
const EFFORT_AMONG_WALLS: usize = 3;

/// New pieces for between two nodes, each with the way onto it, and the way on from the last.
struct Splice {
    pieces: Vec<Segment>,
    ways: Vec<Vec<Point>>,
}

/// The part of a route that an edit between two nodes bears on.
struct Window {
    before: usize,
    after: usize,
    /// These stay as they are, but say whether the sensor is steady, or depend on that.
    lead: Vec<Point>,
    trail: Vec<Point>,
}

impl Course<'_> {
    fn window(&self, before: usize, after: usize) -> Window {
        let site = self.site_of(before);
        let enough = site.sensor.run_in() + site.slack;
        let gathered = |points: &mut dyn Iterator<Item = Point>| {
            let (mut line, mut metres) = (Vec::<Point>::new(), 0.0);
            while let Some(point) = points.next().filter(|_| metres <= enough) {
                metres += line.last().map_or(0.0, |last| (point - last).norm());
                line.push(point);
            }
            line.dedup();
            line
        };
        let back = |&node: &usize| Some(self.nodes[node].previous).filter(|&other| other != node);
        let earlier = std::iter::successors(Some(before), back);
        let mut lead = gathered(&mut earlier.flat_map(|node| self.points_of(node).rev()));
        lead.reverse();
        let later = self.onward_from(after).flat_map(|node| self.points_of(node));
        let trail = gathered(&mut later.skip(self.nodes[after].way.len()));
        Window { before, after, lead, trail }
    }

    /// The cost of the window's travel with `middle` in it, and the looks that depend on that.
    fn filled(&self, window: &Window, middle: &[Point]) -> Option<(f64, Vec<Look>)> {
        let site = self.site_of(window.before);
        let mut line = [&window.lead, middle, &window.trail].concat();
        line.dedup();
        let is_drivable = site.turn_radius == 0.0
            || line.windows(3).all(|corner| is_gentle(corner, site.turn_radius));
        let travel = self.penalties.travel(site, &line);
        if site.sensor.abeam().is_none() {
            line.truncate(line.len() - window.trail.len().saturating_sub(1));
        }
        is_drivable.then(|| (travel, site.sensor.looks(&line, window.lead.len() - 1)))
    }

    fn linked(&self, window: &Window, pieces: Vec<Segment>, limit: f64) -> Option<Splice> {
        let (linker, mut pose) = (self.linker(window.before, limit), self.leaving(window.before));
        let mut ways = Vec::new();
        for &piece in &pieces {
            let [start, end] = Endpoint::both_of(piece);
            ways.push(linker.onto_work(pose, start)?);
            pose = end;
        }
        ways.push(self.way_onto(window.after, pose, limit)?);
        Some(Splice { pieces, ways })
    }

    /// The same for a visit that has moved a little. Searching for its long ways afresh would take
    /// most of a plan's time, so only their near ends change.
    fn relinked(&self, window: &Window, visit: usize, place: Point, limit: f64) -> Option<Splice> {
        let site = self.site_of(visit);
        let moved = |mut way: Vec<Point>| {
            while way.len() > 1 && site.is_clear(way[way.len() - 2], place) {
                way.pop();
            }
            let last = way.pop()?;
            way.extend(site.path_within(last, place, limit)?);
            Some(way[1..way.len().max(2) - 1].to_vec())
        };
        let (before, after) = (&self.nodes[window.before], &self.nodes[window.after]);
        let onto = moved([&[before.piece.to], &self.nodes[visit].way[..]].concat())?;
        let mut onward = match after.role {
            Role::Open => Vec::new(),
            _ => moved(
                [after.piece.from].into_iter().chain(after.way.iter().rev().copied()).collect(),
            )?,
        };
        onward.reverse();
        Some(Splice { pieces: vec![Segment::stay(place)], ways: vec![onto, onward] })
    }

    /// Puts the best of `choices` in place of all between two nodes, if that lowers the cost. No way
    /// may be over `detour` metres longer than all that was there. Says whether it did.
    pub fn edit(
        &mut self,
        [before, after]: [usize; 2],
        choices: impl IntoIterator<Item = Vec<Segment>>,
        detour: f64,
    ) -> bool {
        let window = self.window(before, after);
        let replaced: Vec<_> =
            self.onward_from(before).skip(1).take_while(|&node| node != after).collect();
        let mut middle: Vec<_> = replaced.iter().flat_map(|&node| self.points_of(node)).collect();
        middle.extend(&self.nodes[after].way);
        let Some((travel, mut looks)) = self.filled(&window, &middle) else { return false };
        let ends = [self.nodes[before].piece.to, self.nodes[after].piece.from];
        let limit = detour + length(&[&ends[..1], &middle, &ends[1..]].concat());
        let (penalty, most_lack) =
            (self.penalties.unseen_area, self.most_lack.max(self.coverage.lack()));
        let site = self.site_of(before);
        let least_saving = LEAST_SAVING * site.scale_at(ends[0]).min(site.reach.diagonal / 4.0);
        let mut least = travel - penalty * self.coverage.withdraw(&looks) - least_saving;
        let for_walls = if site.sensor.is_blocked_by_walls() { EFFORT_AMONG_WALLS } else { 1 };
        let effort_of_a_look = for_walls * usize::from(site.sensor.passes.0);
        let mut best = None;
        for pieces in choices {
            let splice = match (&replaced[..], &pieces[..]) {
                (&[visit], [moved]) if moved.from == moved.to => {
                    self.relinked(&window, visit, moved.to, limit)
                }
                _ => self.linked(&window, pieces, limit),
            };
            self.effort += if site.turn_radius > 0.0 { EFFORT_OF_CURVES } else { 1 };
            let Some(splice) = splice else { continue };
            let Some((travel, own_looks)) = self.filled(&window, &splice.points()) else {
                continue;
            };
            self.effort += effort_of_a_look * own_looks.len();
            let gain = self.coverage.gain(&own_looks);
            let cost = travel - penalty * gain;
            if cost < least && self.coverage.lack() - gain <= most_lack * (1.0 + 1e-9) {
                least = cost;
                looks = own_looks;
                best = Some(splice);
            }
        }
        self.coverage.add(&looks);
        let Some(splice) = best else { return false };
        replaced.into_iter().for_each(|node| self.remove(node));
        self.splice_in(&window, splice);
        true
    }

    fn splice_in(&mut self, window: &Window, Splice { pieces, mut ways }: Splice) {
        self.nodes[window.after].way = ways.pop().unwrap_or_default();
        let mut last = window.before;
        for (piece, way) in pieces.into_iter().zip(ways) {
            last = self.insert(last, Role::Work, piece, way);
        }
        self.nodes[window.before].is_settled = false;
        self.nodes[window.after].is_settled = false;
    }
}

impl Splice {
    fn points(&self) -> Vec<Point> {
        let mut points = Vec::new();
        for (index, way) in self.ways.iter().enumerate() {
            points.extend(way);
            points.extend(
                self.pieces.get(index).into_iter().flat_map(|piece| [piece.from, piece.to]),
            );
        }
        points
    }
}

//! A drivable route as a belt round pulleys: each turn is a circle, and straights are the tangents
//! between them. Moving a circle keeps the route drivable and its lanes straight.

use super::arcs::{Bend, Compass, Heading};
use crate::geometry::{Point, Segment, direction};
use crate::route::steering::{Bearing, Steering, Turn};
use std::ops::Range;

/// An arc that was found safe in pieces may graze a wall when drawn whole, by other chords.
const FINER_CHORDS: [f64; 6] = [1.0, 1.1, 1.25, 1.5, 2.0, 4.0];

#[derive(Clone)]
pub struct Belt<'a> {
    pub steering: Steering<'a>,
    compass: Compass,
    /// The first and the last are the route's ends.
    pub pulleys: Vec<Pulley>,
}

#[derive(Clone)]
pub struct Pulley {
    pub bend: Bend,
    /// Known to be safe.
    chords: Vec<Point>,
    /// How far to try moving it next, in sensor radii.
    pub step: f64,
}

/// A pose on the belt: on a pulley's arc, or on the straight after it.
#[derive(Clone, Copy)]
pub struct Mark {
    pub pulley: usize,
    pub is_on_arc: bool,
    pub pose: Bearing,
    /// From the start of the pulley's arc.
    metres: f64,
}

impl Pulley {
    pub fn chords(&self) -> &[Point] {
        &self.chords
    }
}

impl<'a> Belt<'a> {
    /// From the site's home round `turns` to `end`, if that is safe.
    pub fn new(steering: Steering<'a>, turns: &[Turn], end: Point) -> Option<Self> {
        let home = steering.site.home;
        let bend = Bend::new(Turn::point(home), Heading::default(), Heading::default());
        let first = Pulley { bend, chords: vec![home], step: 0.0 };
        let mut belt = Self { steering, compass: Compass::new(steering), pulleys: vec![first] };
        let mut turns = turns.to_vec();
        turns.dedup_by(|next, kept| next.is_same(kept));
        turns.push(Turn::point(end));
        let mut bends = Vec::new();
        belt.bend_round(1..1, &turns, &mut bends)?;
        belt.pulleys = belt.made_safe(&bends, &FINER_CHORDS)?;
        Some(belt)
    }

    /// The pulleys whose arcs change if those in `range` do.
    pub fn window(&self, range: &Range<usize>) -> Range<usize> {
        range.start - 1..self.pulleys.len().min(range.end + 1)
    }

    pub fn bends(&self, pulleys: Range<usize>) -> Vec<Bend> {
        self.pulleys[pulleys].iter().map(|pulley| pulley.bend).collect()
    }

    pub fn points(&self) -> Vec<Point> {
        self.pulleys.iter().flat_map(|pulley| &pulley.chords).copied().collect()
    }

    /// The line round `bends`, well enough for counting what it sees.
    pub fn sketch(&self, bends: &[Bend], points: &mut Vec<Point>) {
        points.clear();
        bends.iter().for_each(|bend| self.compass.draw(bend, points));
    }

    /// The `bends` of the window of `range`, as they would be with `turns` in its place.
    pub fn bend_round(
        &self,
        range: Range<usize>,
        turns: &[Turn],
        bends: &mut Vec<Bend>,
    ) -> Option<()> {
        let (before, after) = (&self.pulleys[range.start - 1].bend, self.pulleys.get(range.end));
        let turns =
            [&before.turn].into_iter().chain(turns).chain(after.map(|pulley| &pulley.bend.turn));
        let (mut turns, mut arriving) = (turns.peekable(), before.arriving);
        bends.clear();
        while let Some(&turn) = turns.next() {
            let leaving = match turns.peek() {
                Some(next) => Heading::along(self.straight_between(turn, **next)?),
                None if turn.radius == 0.0 => arriving,
                None => after?.bend.leaving,
            };
            bends.push(Bend::new(turn, arriving, leaving));
            arriving = leaving;
        }
        Some(())
    }

    /// Its direction, which at an end of the route may be given.
    fn straight_between(&self, turn: Turn, next: Turn) -> Option<Point> {
        let Steering { site, radius } = self.steering;
        let first = site.heading.filter(|_| turn.radius == 0.0).map(direction);
        let last = site.finish_heading.filter(|_| next.radius == 0.0).map(direction);
        let Some(heading) = first.or(last) else {
            let stays = turn.radius == 0.0 && next.radius == 0.0 && turn.centre == next.centre;
            return if stays { Some(Point::x()) } else { turn.towards(&next) };
        };
        let agree = last.is_none_or(|last| last.dot(&heading) > 1.0 - 1e-9);
        (agree && next.lies_ahead(turn.place(heading), heading, radius)).then_some(heading)
    }

    /// `bends` as pulleys, if they and the straights between them are safe.
    pub fn if_safe(&self, bends: &[Bend]) -> Option<Vec<Pulley>> {
        self.made_safe(bends, &FINER_CHORDS[..1])
    }

    fn made_safe(&self, bends: &[Bend], finer: &[f64]) -> Option<Vec<Pulley>> {
        let steering = self.steering;
        if !straights(bends).all(|straight| steering.site.is_clear(straight.from, straight.to)) {
            return None;
        }
        let pulley = |&bend: &Bend| {
            let mut ways = finer.iter().map(|&finer| bend.chords(steering, finer));
            Some(Pulley { bend, chords: ways.find(|chords| steering.is_clear(chords))?, step: 0.0 })
        };
        bends.iter().map(pulley).collect()
    }

    pub fn straight_after(&self, index: usize) -> Segment {
        let from = self.pulleys[index].bend.last();
        Segment::new(from, self.pulleys.get(index + 1).map_or(from, |next| next.bend.first()))
    }

    pub fn arc_length(&self, index: usize) -> f64 {
        self.pulleys[index].bend.sweep * self.steering.radius
    }

    /// The pose `metres` after the start of pulley `index`'s arc, or before it, within the belt.
    pub fn mark(&self, mut index: usize, mut metres: f64) -> Mark {
        let span = |index| self.span(index);
        while metres < 0.0 && index > 0 {
            index -= 1;
            metres += span(index);
        }
        while metres > span(index) && index + 2 < self.pulleys.len() {
            metres -= span(index);
            index += 1;
        }
        let Bend { turn, leaving, .. } = self.pulleys[index].bend;
        let metres = metres.clamp(0.0, span(index));
        let beyond_arc = metres - self.arc_length(index);
        let mut pose = Bearing { point: turn.place(leaving.way), angle: leaving.angle };
        if beyond_arc < 0.0 {
            pose.angle += beyond_arc / turn.radius;
            pose.point = turn.place(direction(pose.angle));
        } else {
            pose.point += leaving.way * beyond_arc;
        }
        Mark { pulley: index, is_on_arc: beyond_arc < 0.0, pose, metres }
    }

    pub fn metres_between(&self, from: Mark, to: Mark) -> f64 {
        (from.pulley..to.pulley).map(|index| self.span(index)).sum::<f64>() + to.metres
            - from.metres
    }

    fn span(&self, index: usize) -> f64 {
        self.arc_length(index) + self.straight_after(index).length()
    }
}

pub fn straights(bends: &[Bend]) -> impl Iterator<Item = Segment> + '_ {
    bends.windows(2).map(|pair| Segment::new(pair[0].last(), pair[1].first()))
}

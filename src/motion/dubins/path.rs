//! A drivable route as a Dubins path: each turn is on a circle, and straights are the tangents
//! between them. Moving a circle keeps the route drivable and its lanes straight.

use super::bends::{Bend, Compass, Heading};
use super::moves::FIRST_STEP;
use crate::coverage;
use crate::geometry::{Point, Segment, corners_only, direction};
use crate::route::steering::{Pose, Steering, Turn};
use std::ops::Range;

/// An arc that was found safe in pieces may graze a wall when drawn whole, by other chords.
const FINER_CHORDS: [f64; 6] = [1.0, 1.1, 1.25, 1.5, 2.0, 4.0];

#[derive(Clone)]
pub struct DubinsPath<'a> {
    pub steering: Steering<'a>,
    compass: Compass,
    /// Only a smooth coverage is as good as the same for rough chords.
    is_drawn_roughly: bool,
    /// The first and the last are the route's ends.
    pub arcs: Vec<TurnArc>,
}

#[derive(Clone)]
pub struct TurnArc {
    pub bend: Bend,
    /// Known to be safe.
    chords: Vec<Point>,
    /// How far to try moving it next, in sensor radii.
    pub step: f64,
}

/// A pose on the path: on an arc, or on the straight after it.
#[derive(Clone, Copy)]
pub struct Mark {
    pub arc: usize,
    pub is_on_arc: bool,
    pub pose: Pose,
    /// From the start of the arc.
    metres: f64,
}

impl TurnArc {
    pub fn chords(&self) -> &[Point] {
        &self.chords
    }
}

impl<'a> DubinsPath<'a> {
    /// From the site's home round `turns` to `end`, if that is safe.
    pub fn new(steering: Steering<'a>, turns: &[Turn], end: Point) -> Option<Self> {
        let home = steering.site.home;
        let bend = Bend::new(Turn::point(home), Heading::default(), Heading::default());
        let first = TurnArc { bend, chords: vec![home], step: 0.0 };
        let is_drawn_roughly = coverage::tuning(steering.site).is_smooth;
        let mut path =
            Self { steering, compass: Compass::new(steering), is_drawn_roughly, arcs: vec![first] };
        let mut turns = turns.to_vec();
        turns.dedup_by(|next, kept| next.is_same(kept));
        turns.push(Turn::point(end));
        let mut bends = Vec::new();
        path.bend_round(1..1, &turns, &mut bends)?;
        path.arcs = path.made_safe(&bends, &FINER_CHORDS)?;
        Some(path)
    }

    /// The arcs that change if those in `range` do.
    pub fn window(&self, range: &Range<usize>) -> Range<usize> {
        range.start - 1..self.arcs.len().min(range.end + 1)
    }

    pub fn bends(&self, arcs: Range<usize>) -> Vec<Bend> {
        self.arcs[arcs].iter().map(|arc| arc.bend).collect()
    }

    /// Without points so close together that rounding would decide the heading between them.
    pub fn chords(&self) -> Vec<Point> {
        let site = self.steering.site;
        let mut points: Vec<_> = self.arcs.iter().flat_map(|arc| &arc.chords).copied().collect();
        let (last, least) =
            (points[points.len() - 1], (1e-4 * site.turn_radius).min(site.slack / 4.0));
        points.dedup_by(|next, kept| (*next - *kept).norm() < least);
        points.truncate((points.len() - 1).max(1));
        points.push(last);
        corners_only(&points, 1e-6 * site.slack)
    }

    /// Adds the line round `bends` to `points`, well enough for counting what it sees.
    pub fn draw(&self, bends: &[Bend], points: &mut Vec<Point>) {
        for (index, bend) in bends.iter().enumerate() {
            match self.is_drawn_roughly {
                true => self.compass.draw(bend, points),
                false => bend.draw(self.steering, 1.0, points),
            }
            if let Some(next) = bends.get(index + 1) {
                self.compass.draw_straight(bend, next, points);
            }
        }
    }

    /// The `bends` of the window of `range`, as they would be with `turns` in its place.
    pub fn bend_round(
        &self,
        range: Range<usize>,
        turns: &[Turn],
        bends: &mut Vec<Bend>,
    ) -> Option<()> {
        let (before, after) = (&self.arcs[range.start - 1].bend, self.arcs.get(range.end));
        let turns = [&before.turn].into_iter().chain(turns).chain(after.map(|arc| &arc.bend.turn));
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

    /// `bends` as arcs, if they and the straights between them are safe.
    pub fn if_safe(&self, bends: &[Bend]) -> Option<Vec<TurnArc>> {
        self.made_safe(bends, &FINER_CHORDS[..1])
    }

    fn made_safe(&self, bends: &[Bend], finer: &[f64]) -> Option<Vec<TurnArc>> {
        let steering = self.steering;
        if !straights(bends).all(|straight| steering.site.is_clear(straight.from, straight.to)) {
            return None;
        }
        let arc = |&bend: &Bend| {
            let mut ways = finer.iter().map(|&finer| {
                let mut chords = Vec::with_capacity(24);
                bend.draw(steering, finer, &mut chords);
                chords
            });
            Some(TurnArc {
                bend,
                chords: ways.find(|chords| steering.is_clear(chords))?,
                step: FIRST_STEP,
            })
        };
        bends.iter().map(arc).collect()
    }

    pub fn straight_after(&self, index: usize) -> Segment {
        let from = self.arcs[index].bend.last();
        Segment::new(from, self.arcs.get(index + 1).map_or(from, |next| next.bend.first()))
    }

    pub fn arc_length(&self, index: usize) -> f64 {
        self.arcs[index].bend.sweep * self.steering.radius
    }

    /// The pose `metres` after the start of arc `index`, or before it, within the path.
    pub fn mark(&self, mut index: usize, mut metres: f64) -> Mark {
        let span = |index| self.span(index);
        while metres < 0.0 && index > 0 {
            index -= 1;
            metres += span(index);
        }
        while metres > span(index) && index + 2 < self.arcs.len() {
            metres -= span(index);
            index += 1;
        }
        let Bend { turn, leaving, .. } = self.arcs[index].bend;
        let metres = metres.clamp(0.0, span(index));
        let beyond_arc = metres - self.arc_length(index);
        let mut pose = Pose { point: turn.place(leaving.way), angle: leaving.angle };
        if beyond_arc < 0.0 {
            pose.angle += beyond_arc / turn.radius;
            pose.point = turn.place(direction(pose.angle));
        } else {
            pose.point += leaving.way * beyond_arc;
        }
        Mark { arc: index, is_on_arc: beyond_arc < 0.0, pose, metres }
    }

    pub fn metres_between(&self, from: Mark, to: Mark) -> f64 {
        (from.arc..to.arc).map(|index| self.span(index)).sum::<f64>() + to.metres - from.metres
    }

    fn span(&self, index: usize) -> f64 {
        self.arc_length(index) + self.straight_after(index).length()
    }
}

pub fn straights(bends: &[Bend]) -> impl Iterator<Item = Segment> + '_ {
    bends.windows(2).map(|pair| Segment::new(pair[0].last(), pair[1].first()))
}

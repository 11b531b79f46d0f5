//! The safe ways between stops, and how long each takes when it is begun at any time.

use super::cost_function::{CostFunction, Mark};
use crate::geometry::{Point, corners_only, heading, steps, turning};
use crate::world::Site;
use std::f64::consts::{PI, TAU};

/// Times are worked out so many times in each of the forecast's, and at no more than so many in
/// all.
const TIMES_PER_INTERVAL: f64 = 1.5;
const MOST_TIMES: usize = 200;
/// In sensor radii: what it takes to make good the gap outside a half turn.
const TURN_REPAIR: f64 = 0.6;

pub struct Links<'a> {
    site: &'a Site,
    cost_function: &'a CostFunction,
    /// Home is first. The last is the finish, or on an open route, stands for anywhere.
    pub stops: Vec<Point>,
    /// For each stop to each, once it has been asked for.
    known: Vec<Option<Box<Link>>>,
    /// Seconds between the times that links are worked out for, and how many of those there are.
    tick: f64,
    ticks: usize,
    radian: f64,
}

struct Link {
    way: Vec<Point>,
    /// The first and the last, unless it has no length.
    headings: Option<[f64; 2]>,
    turns: f64,
    /// The seconds and the surcharge for leaving at each tick. NaN until needed.
    costs: Vec<[f32; 2]>,
}

/// How a tour has fared up to a stop.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub mark: Mark,
    pub heading: Option<f64>,
}

/// Fills in the costs of `way` at the tick `index` and the next.
#[cold]
fn work_out(
    cost_function: &CostFunction,
    way: &[Point],
    tick: f64,
    index: usize,
    costs: &mut [[f32; 2]],
) {
    for (cost, index) in
        costs[index..].iter_mut().zip(index..index + 2).filter(|(cost, _)| cost[0].is_nan())
    {
        let leaving = tick * index as f64;
        let arrival = cost_function.along(Mark { seconds: leaving, surcharge: 0.0 }, way);
        *cost = [(arrival.seconds - leaving) as f32, arrival.surcharge as f32];
    }
}

impl<'a> Links<'a> {
    /// For tours of at most about `seconds`.
    pub fn new(
        site: &'a Site,
        cost_function: &'a CostFunction,
        stops: Vec<Point>,
        seconds: f64,
    ) -> Self {
        let tick = (cost_function.interval() / TIMES_PER_INTERVAL)
            .clamp(seconds / MOST_TIMES as f64, seconds);
        Self {
            site,
            cost_function,
            known: (0..stops.len().pow(2)).map(|_| None).collect(),
            stops,
            tick,
            ticks: (seconds / tick) as usize + 2,
            radian: cost_function.penalties.radian + TURN_REPAIR * site.scale / PI,
        }
    }

    fn is_anywhere(&self, stop: usize) -> bool {
        stop + 1 == self.stops.len() && self.site.finish.is_none()
    }

    /// In a straight line.
    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        if self.is_anywhere(to) { 0.0 } else { (self.stops[to] - self.stops[from]).norm() }
    }

    #[inline]
    fn link(&mut self, from: usize, to: usize) -> &mut Link {
        let (site, radian, ticks, is_anywhere) =
            (self.site, self.radian, self.ticks, self.is_anywhere(to));
        let stops = &self.stops;
        self.known[from * stops.len() + to].get_or_insert_with(|| {
            let mut way =
                if is_anywhere { vec![stops[from]] } else { site.path(stops[from], stops[to]) };
            way.dedup();
            let ends = steps(&way).next().zip(steps(&way).last());
            Box::new(Link {
                headings: ends
                    .map(|(first, last)| [first, last].map(|step| heading(step.vector()))),
                turns: if way.is_empty() { f64::INFINITY } else { radian * turning(&way) },
                costs: vec![[f32::NAN; 2]; ticks],
                way,
            })
        })
    }

    #[inline(always)]
    pub fn after(
        &mut self,
        Arrival { mut mark, heading }: Arrival,
        from: usize,
        to: usize,
    ) -> Arrival {
        let (cost_function, tick, radian) = (self.cost_function, self.tick, self.radian);
        let at = (mark.seconds * tick.recip()).min(self.ticks as f64 - 1.001);
        let Link { way, headings, turns, costs } = self.link(from, to);
        let index = at as i32 as usize;
        if costs[index][0].is_nan() || costs[index + 1][0].is_nan() {
            work_out(cost_function, way, tick, index, costs);
        }
        let (early, late) = (costs[index].map(f64::from), costs[index + 1].map(f64::from));
        let share = at - f64::from(at as i32);
        mark.seconds += early[0] + (late[0] - early[0]) * share;
        mark.surcharge += early[1] + (late[1] - early[1]) * share + *turns;
        if let Some((before, [first, _])) = heading.zip(*headings) {
            let turn = (first - before).abs();
            mark.surcharge += radian * turn.min(TAU - turn);
        }
        Arrival { mark, heading: headings.map(|[_, last]| last).or(heading) }
    }

    /// The corners of the way through the stops of `tour`.
    pub fn route(&mut self, tour: &[usize]) -> Vec<Point> {
        let mut route = vec![self.stops[tour[0]]];
        for pair in tour.windows(2) {
            route.extend(self.link(pair[0], pair[1]).way.iter().skip(1));
        }
        corners_only(&route, 1e-6 * self.site.slack)
    }
}

//! What each sensor sees, by brute force: ping by ping, and ray by ray.

use crate::support::oracle;
use geo::{Intersects, Line};
use std::f64::consts::PI;

/// A place, and the seconds at which the vehicle is there.
pub type Fix = ([f64; 2], f64);

pub enum View<'a> {
    /// All round, unless one of `walls` is in the way.
    Round { radius: f64, walls: Vec<Line> },
    /// Square to the heading, from `gap` to the `reach` of the place that is looked at. `drift` is
    /// the current over the speed.
    Abeam {
        gap: f64,
        run_in: f64,
        drift: Box<dyn Fn(Fix) -> [f64; 2] + 'a>,
        reach: Box<dyn Fn([f64; 2]) -> f64 + 'a>,
    },
}

#[derive(Clone, Copy)]
struct Ping {
    place: [f64; 2],
    heading: f64,
    along: [f64; 2],
    metres: f64,
    seconds: f64,
}

impl Ping {
    /// How far `place` lies ahead, and to the side.
    fn offset_of(&self, place: [f64; 2]) -> [f64; 2] {
        let ([x, y], [cos, sin]) = ([0, 1].map(|axis| place[axis] - self.place[axis]), self.along);
        [x * cos + y * sin, (y * cos - x * sin).abs()]
    }
}

/// A view, carried along some routes.
pub struct Survey<'a> {
    view: &'a View<'a>,
    /// Each ping with the one before, where the sensor worked between them.
    pings: Vec<[Ping; 2]>,
}

impl<'a> Survey<'a> {
    /// With pings at most `spacing` apart.
    pub fn new(view: &'a View<'a>, routes: &[Vec<Fix>], spacing: f64) -> Self {
        let mut working = Vec::new();
        for mut pings in routes.iter().map(|route| pings_along(route, spacing)) {
            if let View::Abeam { drift, .. } = view {
                for ping in &mut pings {
                    let [east, north] = drift((ping.place, ping.seconds));
                    let crab = (ping.along[0] * north - ping.along[1] * east).asin();
                    ping.along = [(ping.heading - crab).cos(), (ping.heading - crab).sin()];
                }
            }
            let is_steady = |&last: &usize| {
                let View::Abeam { run_in, .. } = view else { return true };
                let (now, earlier) = (pings[last], pings[..last].iter().rev());
                let mut recent =
                    earlier.take_while(|ping| pings[last - 1].metres - ping.metres <= *run_in);
                recent
                    .all(|ping| (ping.heading - now.heading).cos() >= 20.01_f64.to_radians().cos())
            };
            let steady = (1..pings.len()).filter(is_steady);
            working.extend(steady.map(|last| [pings[last - 1], pings[last]]));
        }
        Self { view, pings: working }
    }

    fn headings_that_see(&self, place: [f64; 2]) -> impl Iterator<Item = f64> {
        let farthest = match self.view {
            View::Round { radius, .. } => *radius,
            View::Abeam { reach, .. } => reach(place),
        };
        let sees = move |[before, ping]: &&[Ping; 2]| {
            let [ahead, aside] = ping.offset_of(place);
            match self.view {
                View::Round { walls, .. } => {
                    let ray = Line::new(ping.place, place);
                    ahead * ahead + aside * aside <= farthest * farthest
                        && !walls.iter().any(|wall| wall.intersects(&ray))
                }
                View::Abeam { gap, .. } => {
                    let has_passed = (before.offset_of(place)[0] < 0.0) != (ahead < 0.0);
                    has_passed && (*gap..=farthest).contains(&ahead.hypot(aside))
                }
            }
        };
        self.pings.iter().filter(sees).map(|[_, ping]| ping.heading)
    }

    pub fn sees(&self, place: [f64; 2]) -> bool {
        self.headings_that_see(place).next().is_some()
    }

    /// Whether it is seen in `passes` directions that are all `apart` radians from each other.
    pub fn sees_often(&self, place: [f64; 2], passes: u8, apart: f64) -> bool {
        if passes == 1 {
            return self.sees(place);
        }
        let mut directions: Vec<_> =
            self.headings_that_see(place).map(|at| at.rem_euclid(PI)).collect();
        directions.sort_by(f64::total_cmp);
        directions.dedup();
        (0..directions.len()).any(|first| {
            let (mut last, mut count) = (directions[first], 1);
            for &next in &directions[first..] {
                if next - last >= apart && directions[first] + PI - next >= apart {
                    (last, count) = (next, count + 1);
                }
            }
            count >= passes
        })
    }
}

/// A corner has two: one on each heading.
fn pings_along(route: &[Fix], spacing: f64) -> Vec<Ping> {
    let (mut pings, mut passed) = (Vec::new(), 0.0);
    let (places, times): (Vec<_>, Vec<_>) = route.iter().copied().unzip();
    for (number, step) in oracle::steps(&places).into_iter().enumerate() {
        let (leaving, arriving) = (times[number], times[(number + 1).min(times.len() - 1)]);
        let (length, heading) = (step.dx().hypot(step.dy()), step.dy().atan2(step.dx()));
        let count = (length / spacing).ceil().max(1.0);
        pings.extend((0..=count as usize).map(|ping| ping as f64 / count).map(|share| Ping {
            place: (step.start + step.delta() * share).into(),
            heading,
            along: [heading.cos(), heading.sin()],
            metres: passed + share * length,
            seconds: leaving + share * (arriving - leaving),
        }));
        passed += length;
    }
    pings
}

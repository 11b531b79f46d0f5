//! Finds the price of gaps at which a route just meets the coverage target.

use super::{Draft, Prices};
use crate::PlanError;
use crate::backends::Task;
use crate::geometry::{Point, Segment, corners_only, segments};
use crate::progress::{Budget, Stage};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::cmp::Ordering;

const MOST_ROUNDS: usize = 10;

/// A route that has been measured against the target.
#[derive(Clone)]
pub struct Finished {
    pub route: Vec<Point>,
    /// The prices that it is in balance with.
    pub prices: Prices,
    /// Percent missed beyond what the target allows.
    pub shortfall: f64,
    pub travel: f64,
}

impl Finished {
    pub fn new(task: &Task, route: Vec<Point>, prices: Prices) -> (Self, f64) {
        let missed = task.gauge.missed_percent(&route);
        let shortfall = (missed - task.allowed_miss()).max(0.0);
        let travel = prices.travel(task.site, &route);
        (Self { route, prices, shortfall, travel }, missed)
    }

    /// The one nearer to the target comes first, or else the quicker.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.shortfall.total_cmp(&other.shortfall).then(self.travel.total_cmp(&other.travel))
    }

    pub fn keep_better(&mut self, other: Self) {
        if other.compare(self).is_lt() {
            *self = other;
        }
    }
}

impl Draft<'_> {
    /// One round of every kind of edit.
    pub fn polish(&mut self, budget: &Budget) {
        self.drop_corners(budget);
        self.nudge(0.1, budget);
        self.fill_gaps(0.15 * self.site.radius / self.prices.unseen_area, budget);
        self.nudge(0.0, budget);
    }

    /// The quickest route found that meets the target, or failing that, the most complete.
    pub fn meet_target(&mut self, task: &Task) -> Result<Finished, PlanError> {
        let allowed = task.allowed_miss();
        let (mut best, mut missed) = Finished::new(task, self.points(), self.prices);
        for round in 0..MOST_ROUNDS {
            task.budget.advance(Stage::Improving, round as f64 / 20.0)?;
            let is_close = missed <= allowed && missed >= 0.85 * allowed;
            if (is_close && round > 0) || task.budget.is_spent() {
                break;
            }
            self.prices.unseen_area *= ((missed + 1e-3) / (0.96 * allowed + 1e-4)).clamp(0.5, 2.5);
            self.polish(task.budget);
            let latest;
            (latest, missed) = Finished::new(task, self.points(), self.prices);
            let has_settled =
                latest.shortfall + best.shortfall == 0.0 && latest.travel > 0.999 * best.travel;
            best.keep_better(latest);
            if has_settled && missed >= 0.6 * allowed {
                break;
            }
        }
        while best.shortfall > 0.0 && !task.budget.is_spent() {
            let forced = Finished::new(task, add_spurs(task, &best.route), best.prices).0;
            if forced.shortfall >= best.shortfall {
                break;
            }
            best = forced;
        }
        Ok(best)
    }
}

/// Drives out to the largest gaps and back, whatever that costs, until the target should be met.
fn add_spurs(task: &Task, route: &[Point]) -> Vec<Point> {
    let (site, steps) = (task.site, segments(route).collect::<Vec<_>>());
    let index = RTree::bulk_load(
        steps.iter().enumerate().map(|(n, &step)| GeomWithData::new(step, n)).collect(),
    );
    let mut spurs: Vec<Vec<Vec<Point>>> = vec![Vec::new(); steps.len()];
    let mut tips: RTree<[f64; 2]> = RTree::new();
    for gap in task.gauge.largest_gaps(route, task.allowed_miss()) {
        let is_seen = tips.locate_within_distance(gap.into(), site.radius.powi(2)).next().is_some();
        let Some(host) = index.nearest_neighbor(gap.into()).filter(|_| !is_seen) else { continue };
        if task.budget.is_spent() {
            break;
        }
        let foot = host.geom().nearest_to(gap);
        let short_of = site.reach.nearest_to(gap + (foot - gap).cap_magnitude(0.8 * site.radius));
        let tip = if (short_of - gap).norm() < site.sight {
            short_of
        } else {
            site.reach.nearest_to(gap)
        };
        tips.insert(tip.into());
        spurs[host.data].extend(site.path_within(foot, tip, f64::INFINITY));
    }
    let mut longer = route[..1].to_vec();
    for (Segment { from, to }, mut spurs) in steps.into_iter().zip(spurs) {
        spurs.sort_by(|a, b| (a[0] - from).norm().total_cmp(&(b[0] - from).norm()));
        longer.extend(spurs.iter().flat_map(|spur| spur.iter().chain(spur.iter().rev())));
        longer.push(to);
    }
    corners_only(&longer, site.slack * 1e-6)
}

//! First guesses for a search: tours of the part of the area that most deserves the time.

use crate::PlanError;
use crate::geometry::Point;
use crate::lanes::direction;
use crate::lanes::greedy::{Style, greedy_lanes};
use crate::measure::{CoverageGrid, Detector};
use crate::optimise::Penalties;
use crate::optimise::editable_path::EditablePath;
use crate::order::Ordering;
use crate::order::tour::TourEffort;
use crate::route::Track;
use crate::task::Task;

/// The likeliest places, which hold this share of the prior, are searched before the rest.
const FIRST_SHARE: f64 = 0.8;
const GRID_ROWS_PER_RADIUS: f64 = 5.0;
const OTHER_DIRECTIONS: f64 = 0.3;
const LEAST_LANE_YIELD: f64 = 0.3;
/// A tour that must add less than this share of its swath has fine work to do, and is polished twice.
const FINE_YIELD: f64 = 0.1;
/// In horizons. Beyond this a discount would round to nothing.
const FARTHEST: f64 = 60.0;

/// A sample of the area.
#[derive(Clone, Copy)]
pub struct Ranked {
    /// The prior, discounted for distance.
    score: f32,
    pub prior: f32,
}

/// The coverable area, ranked by prior, with a discount for being far from the route's ends.
pub struct Focus<'a> {
    task: Task<'a>,
    blank: CoverageGrid,
    angle: f64,
    /// A place this far off counts for 1/e of its prior.
    horizon: f64,
    /// Each sample with any prior, best first.
    ranked: Vec<Ranked>,
    sample_area: f64,
}

impl<'a> Focus<'a> {
    /// Lanes are `half_width` either side, and `turn` radians from the usual direction.
    pub fn new(
        task: &Task<'a>,
        detector: &Detector,
        half_width: f64,
        turn: f64,
        horizon: f64,
    ) -> Self {
        let angle = direction::lane_angle(task.site, task.settings)
            + if task.settings.angle.is_none() { turn } else { 0.0 };
        let blank =
            CoverageGrid::new(task.site, angle, GRID_ROWS_PER_RADIUS).with_half_width(half_width);
        let mut focus = Self {
            task: *task,
            blank,
            angle,
            horizon,
            ranked: Vec::new(),
            sample_area: detector.sample_area(),
        };
        let likely = detector.samples().filter(|&(_, prior)| prior > 0.0);
        focus.ranked = likely
            .map(|(place, prior)| Ranked { score: prior * focus.discount(place), prior })
            .collect();
        focus.ranked.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
        focus
    }

    fn discount(&self, place: Point) -> f32 {
        let site = self.task.site;
        let distance =
            ((place - site.home).norm() + (place - site.finish.unwrap_or(site.home)).norm()) / 2.0;
        (-(distance / self.horizon).min(FARTHEST)).exp() as f32
    }

    /// The area with any prior.
    pub fn whole_area(&self) -> f64 {
        self.ranked.len() as f64 * self.sample_area
    }

    /// The area of the best places that together hold `share` of the prior.
    pub fn area_holding(&self, share: f64) -> f64 {
        let priors = self.ranked.iter().map(|sample| f64::from(sample.prior));
        let mut wanted = share * priors.clone().sum::<f64>();
        let is_needed = |prior: &f64| {
            wanted -= prior;
            wanted + prior > 0.0
        };
        priors.take_while(is_needed).count() as f64 * self.sample_area
    }

    /// The last place within the best `area`.
    pub fn edge_of(&self, area: f64) -> Ranked {
        let last = ((area / self.sample_area) as usize).min(self.ranked.len().saturating_sub(1));
        self.ranked.get(last).copied().unwrap_or(Ranked { score: 1.0, prior: 1.0 })
    }

    fn grid_of(&self, area: f64) -> CoverageGrid {
        let least = if area < self.whole_area() { self.edge_of(area).score } else { 0.0 };
        self.blank.clone().restricted(|place| {
            let prior = self.task.site.prior_at(place) as f32;
            prior > 0.0 && prior * self.discount(place) >= least
        })
    }

    /// A tour of the best `area`, in which each metre adds at least `least_yield` of its swath.
    pub fn tour(&self, area: f64, least_yield: f64) -> Result<Track, PlanError> {
        let Task { site, budget, .. } = self.task;
        let penalties = Penalties::new(site.scale, site.turn_cost, least_yield);
        let whole = self.grid_of(area);
        let likeliest = self.area_holding(FIRST_SHARE);
        let mut stops = vec![site.home];
        if likeliest < area / 2.0 {
            self.go_on(&mut stops, self.grid_of(likeliest), None, penalties)?;
        }
        self.go_on(&mut stops, whole.clone(), site.finish, penalties)?;

        let mut path =
            EditablePath::new(site, whole, &site.path_through(&stops, budget)?, penalties);
        path.polish(budget);
        if least_yield < FINE_YIELD {
            path.polish(budget);
        }
        Ok(Track::from(path.points()).leaving_home(site))
    }

    /// Adds to `stops` a tour of what `grid` wants and they have not seen.
    fn go_on(
        &self,
        stops: &mut Vec<Point>,
        mut grid: CoverageGrid,
        finish: Option<Point>,
        penalties: Penalties,
    ) -> Result<(), PlanError> {
        let Task { site, settings, budget, .. } = self.task;
        let style = Style {
            angle: self.angle,
            other_directions: if settings.angle.is_none() {
                OTHER_DIRECTIONS
            } else {
                Style::ONE_DIRECTION
            },
            from_left: false,
            least_yield: LEAST_LANE_YIELD,
            strip_yield: LEAST_LANE_YIELD,
        };
        grid.add(&site.path_through(stops, budget)?);
        let lanes = greedy_lanes(site, &grid, style, 0.0, budget)?;
        let effort = TourEffort {
            starts: 1,
            kicks: 100 + lanes.len(),
            seed: settings.seed,
            keep_order: false,
        };
        let ordering =
            Ordering::new(site, penalties.radian).between(stops[stops.len() - 1], finish);
        stops.extend(ordering.solve(&lanes, effort, budget)?);
        Ok(())
    }
}

//! First guesses for a search: tours of the part of the area that most deserves the time.

use crate::PlanError;
use crate::coverage::{self, Coverage, Fineness, Part};
use crate::geometry::{Frame, Point};
use crate::lanes::{Lane, direction};
use crate::measure::Detector;
use crate::motion;
use crate::optimise::EditablePath;
use crate::optimise::reorder::worth_turning_for;
use crate::order::tour::TourEffort;
use crate::route::Track;
use crate::task::{Penalties, Task};
use crate::world::Site;
use std::sync::Arc;

/// The likeliest places, which hold this share of the prior, are searched before the rest.
const FIRST_SHARE: f64 = 0.8;
const GRID_ROWS_PER_RADIUS: f64 = 5.0;
/// A tour that must add less than this share of its swath has fine work to do, and is polished twice.
const FINE_YIELD: f64 = 0.1;
/// In horizons. Beyond this a discount would round to nothing.
const FARTHEST: f64 = 60.0;

/// A sample of the area.
#[derive(Clone, Copy)]
pub struct Ranked {
    /// The prior, discounted for distance and for a narrow swath.
    score: f32,
    pub prior: f32,
}

/// The coverable area, ranked by prior, with a discount for being far from the route's ends.
pub struct Focus<'a> {
    task: Task<'a>,
    blank: Box<dyn Coverage>,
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
        let fineness =
            Fineness { rows_per_radius: GRID_ROWS_PER_RADIUS, lane_angle: angle, half_width };
        let blank = coverage::of(task, fineness);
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
        // With nothing to tell one place from another, a square block has the fewest short lanes.
        let from = |end: Point| match site.is_weighted() {
            true => (place - end).norm(),
            false => Frame::new(end, self.angle).localise(place).amax(),
        };
        let distance = (from(site.home) + from(site.finish.unwrap_or(site.home))) / 2.0;
        // Where the swath is wider, a metre of route sees more.
        let swath = site.scale_at(place) / site.scale;
        (swath * (-(distance / self.horizon).min(FARTHEST)).exp()) as f32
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

    fn coverage_of(&self, area: f64) -> Box<dyn Coverage> {
        let least = if area < self.whole_area() { self.edge_of(area).score } else { 0.0 };
        self.blank.restricted(&|place| {
            let prior = self.task.site.prior_at(place) as f32;
            prior > 0.0 && prior * self.discount(place) >= least
        })
    }

    /// A tour of the best `area`, in which each metre adds at least `least_yield` of its swath.
    pub fn tour(&self, area: f64, least_yield: f64) -> Result<Track, PlanError> {
        let (task, site) = (&self.task, self.task.site);
        let whole: Arc<dyn Coverage> = self.coverage_of(area).into();
        let penalties = whole.penalties(site, least_yield);
        let (likeliest, mut rest, mut lanes) =
            (self.area_holding(FIRST_SHARE), whole.copy(), Vec::new());
        if likeliest < area / 2.0 {
            lanes = self.lanes(&site.open_ended(), &*self.coverage_of(likeliest), penalties)?;
        }
        let driven =
            site.path_through(&[&[site.home], &lanes.concat()[..]].concat(), task.budget)?;
        rest.add(Part::alone(&driven));
        let onward = lanes.last().map(|_| site.beginning_at(driven[driven.len() - 1], None));
        lanes.extend(self.lanes(onward.as_ref().unwrap_or(site), &*rest, penalties)?);

        let Some(path) = motion::linked(task, lanes)? else { return motion::direct(task) };
        let mut path = EditablePath::new(task, path, whole, penalties);
        for _ in 0..if least_yield < FINE_YIELD { 2 } else { 1 } {
            path.polish();
        }
        Ok(Track::from(path.points()).leaving_home(site))
    }

    /// Lanes for what `coverage` wants, in their quickest order from the home of `site` to its finish.
    fn lanes(
        &self,
        site: &Site,
        coverage: &dyn Coverage,
        penalties: Penalties,
    ) -> Result<Vec<Lane>, PlanError> {
        let task = &self.task.on(site);
        let lanes =
            worth_turning_for(site, coverage, coverage.lanes_at(task, self.angle)?, penalties);
        let kicks = 100 + lanes.len();
        let effort = TourEffort { starts: 1, kicks, seed: task.settings.seed, keep_order: false };
        motion::in_order(task, &lanes, penalties.radian, effort)
    }
}

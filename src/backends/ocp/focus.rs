//! First guesses for a search: tours of the part of the area that most deserves the time.

use crate::PlanError;
use crate::backends::draft::{Draft, Prices};
use crate::backends::tour::Effort;
use crate::backends::{Task, direction, tsp};
use crate::geometry::Point;
use crate::measure::{Detector, Tally};
use crate::route::Track;

/// The likeliest places, which hold this share of the prior, are searched before the rest.
const FIRST_SHARE: f64 = 0.8;

/// The coverable area, ranked by prior, with a discount for being far from the route's ends.
pub struct Focus<'a> {
    task: Task<'a>,
    blank: Tally,
    angle: f64,
    /// A place this far off counts for 1/e of its prior.
    horizon: f64,
    /// The score and the prior of each sample with any, best first.
    ranked: Vec<(f32, f32)>,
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
        let blank = Tally::new(task.site, angle, 5.0).with_radius(half_width);
        let mut focus = Self {
            task: *task,
            blank,
            angle,
            horizon,
            ranked: Vec::new(),
            sample_area: detector.sample_area(),
        };
        let likely = detector.samples().filter(|&(_, prior)| prior > 0.0);
        focus.ranked =
            likely.map(|(place, prior)| (prior * focus.discount(place), prior)).collect();
        focus.ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        focus
    }

    fn discount(&self, place: Point) -> f32 {
        let site = self.task.site;
        let distance =
            ((place - site.home).norm() + (place - site.finish.unwrap_or(site.home)).norm()) / 2.0;
        (-(distance / self.horizon).min(60.0)).exp() as f32
    }

    /// The area with any prior.
    pub fn whole_area(&self) -> f64 {
        self.ranked.len() as f64 * self.sample_area
    }

    /// The area of the best places that together hold `share` of the prior.
    pub fn area_holding(&self, share: f64) -> f64 {
        let priors = self.ranked.iter().map(|sample| f64::from(sample.1));
        let mut wanted = share * priors.clone().sum::<f64>();
        let is_needed = |prior: &f64| {
            wanted -= prior;
            wanted + prior > 0.0
        };
        priors.take_while(is_needed).count() as f64 * self.sample_area
    }

    /// The score and the prior of the last place within the best `area`.
    pub fn edge_of(&self, area: f64) -> (f32, f32) {
        let last = ((area / self.sample_area) as usize).min(self.ranked.len().saturating_sub(1));
        self.ranked.get(last).copied().unwrap_or((1.0, 1.0))
    }

    fn tally_of(&self, area: f64) -> Tally {
        let least = if area < self.whole_area() { self.edge_of(area).0 } else { 0.0 };
        self.blank.clone().restricted(|place| {
            let prior = self.task.site.prior_at(place) as f32;
            prior > 0.0 && prior * self.discount(place) >= least
        })
    }

    /// A tour of the best `area`, in which each metre adds at least `least_yield` of its swath.
    pub fn tour(&self, area: f64, least_yield: f64) -> Result<Track, PlanError> {
        let Task { site, settings, budget, .. } = self.task;
        let prices = Prices::new(site.radius, settings.turn_cost, least_yield);
        let style = tsp::Style {
            angle: self.angle,
            other_directions: 0.01,
            from_left: false,
            least_yield: 0.3,
        };
        let style = if settings.angle.is_none() {
            tsp::Style { other_directions: 0.3, ..style }
        } else {
            style
        };
        let (whole, first) = (self.tally_of(area), self.area_holding(FIRST_SHARE));
        let tiers = (first < area / 2.0).then(|| (self.tally_of(first), None));

        let mut stops = vec![site.home];
        for (mut tally, finish) in tiers.into_iter().chain([(whole.clone(), site.finish)]) {
            tally.add(&site.path_through(&stops, budget)?);
            let strokes = tsp::strokes(site, &tally, style, 0.0, budget)?;
            let effort = Effort {
                starts: 1,
                kicks: 100 + strokes.len(),
                seed: settings.seed,
                keep_order: false,
            };
            stops.extend(tsp::order(
                site,
                (stops[stops.len() - 1], finish),
                &strokes,
                prices.radian,
                effort,
                budget,
            )?);
        }
        let mut draft = Draft::new(site, whole, &site.path_through(&stops, budget)?, prices);
        draft.polish(budget);
        if least_yield < 0.1 {
            draft.polish(budget);
        }
        Ok(draft.points().into())
    }
}

//! Plans a lone vehicle's work anew, where another order may need fewer trips than its sweep does.

use super::{MOST_REWORKED, Rota, working_spans};
use crate::geometry::{Segment, length, steps};
use crate::measure::Evaluator;
use crate::pipeline::{Routed, route};
use crate::shaping::trips::Trip;
use crate::task::Task;
use crate::{PlanError, Settings};

/// The rest is planned anew if the trips take this many times as long as one route.
const WASTEFUL: f64 = 1.25;
/// Each round keeps this share of the trips that are left.
const SHARE_KEPT: f64 = 1.0 / 3.0;
const MOST_ROUNDS: usize = 6;

impl Rota<'_> {
    pub(super) fn cut_down(&mut self, routed: &Routed) -> Result<(), PlanError> {
        let (site, sweep) = (self.first, &routed.sweeps[0]);
        let may_reorder = site.spent == 0.0 && routed.has_no_order(self.task, site);
        if may_reorder && self.trips.len() > 2 {
            let missed = self.task.evaluator.missed_percent(&sweep.points);
            while self.plans_for_one_fewer(routed, missed.max(self.task.allowed_miss()))? {}
            self.plans_from_the_farthest(routed)?;
        }
        Ok(())
    }

    /// Shares the work as among a fleet, which is free to choose a new order. Says if that fits.
    fn plans_for_one_fewer(
        &mut self,
        routed: &Routed,
        most_missed: f64,
    ) -> Result<bool, PlanError> {
        let (Task { evaluator, budget, .. }, site) = (*self.task, self.first);
        let count = self.trips.len().saturating_sub(1);
        let could_fit =
            routed.routes[0].track().duration(&site.motion) <= count as f64 * self.endurance;
        if !(2..=MOST_REWORKED).contains(&count) || !could_fit || budget.is_spent() {
            return Ok(false);
        }
        let settings = self.settings_like(routed);
        let Ok(shared) =
            route(&Task::new(site, evaluator, &settings, budget), &vec![site.clone(); count])
        else {
            return budget.check().map(|()| false);
        };
        let trip = |(sweep, route): (_, &crate::route::SafeRoute)| {
            let seconds = route.track().duration(&site.motion);
            Trip { sweep, launch: 0.0, seconds, part: 0.0..0.0, approach: 0.0 }
        };
        let trips: Vec<_> = shared.sweeps.into_iter().zip(&shared.routes).map(trip).collect();
        let fits = trips.iter().all(|trip| trip.seconds <= self.endurance)
            && self.missed_by(&trips) <= most_missed;
        if fits {
            self.replace_trips(trips);
        }
        Ok(fits)
    }

    /// The ways to the farthest work see much of the nearer. So those trips are kept, and what they
    /// leave is planned anew, again and again.
    fn plans_from_the_farthest(&mut self, routed: &Routed) -> Result<(), PlanError> {
        let (task, site) = (self.task, self.first);
        let is_wasteful =
            self.rank().1 > WASTEFUL * routed.routes[0].track().duration(&site.motion);
        if !is_wasteful || !routed.made_by.meets_target {
            return Ok(());
        }
        // By the size of the job and not by the clock, so that plans repeat.
        let affordable = (task.settings.planning_time / routed.made_by.seconds(task)) as usize;
        let mut rest: Vec<_> = self.trips.iter().map(|(_, trip)| trip.clone()).collect();
        let most_missed = self.missed_by(&rest).max(task.allowed_miss());
        let mut kept = Vec::new();
        for _ in 0..affordable.min(MOST_ROUNDS) {
            if rest.len() < 2 || task.budget.is_spent() {
                break;
            }
            rest.sort_by_cached_key(|trip| std::cmp::Reverse(self.range_of(trip).to_bits()));
            rest.truncate((SHARE_KEPT * rest.len() as f64).ceil() as usize);
            kept.append(&mut rest);
            let Ok(others) = self.trips_after(&kept, routed) else { break };
            rest = others;
            let mut all = [&kept[..], &rest].concat();
            if self.missed_by(&all) <= most_missed {
                self.drop_the_needless(&mut all, most_missed);
                let seconds = all.iter().map(|trip| trip.seconds).sum();
                if (all.len(), seconds) < self.rank() {
                    self.replace_trips(all);
                }
            }
        }
        task.budget.check()
    }

    /// The metres by safe water to its farthest corner.
    fn range_of(&self, trip: &Trip) -> f64 {
        let away = |&corner| length(&self.first.path(self.first.home, corner));
        trip.sweep.points.iter().map(away).fold(0.0, f64::max)
    }

    /// For what `kept` do not see.
    fn trips_after(&self, kept: &[Trip], routed: &Routed) -> Result<Vec<Trip>, PlanError> {
        let site = self.first.after(self.steps_of(kept).collect());
        let Some(evaluator) = Evaluator::if_worth_seeing(&site) else { return Ok(Vec::new()) };
        let (settings, vehicles) = (self.settings_like(routed), std::slice::from_ref(&site));
        let task = Task::new(&site, &evaluator, &settings, self.task.budget);
        let rest = route(&Task::new(&vehicles[0], &evaluator, &settings, task.budget), vehicles)?;
        let empty = Self { trips: Vec::new(), ..self.clone() };
        let rota = empty.fewest(&rest, 0, &working_spans(&task, vehicles, &rest)[0])?;
        Ok(rota.trips.into_iter().map(|(_, trip)| trip).collect())
    }

    fn drop_the_needless(&self, trips: &mut Vec<Trip>, most_missed: f64) {
        for index in (0..trips.len()).rev() {
            let trip = trips.remove(index);
            if self.task.budget.is_spent() || self.missed_by(trips) > most_missed {
                trips.insert(index, trip);
            }
        }
    }

    fn steps_of<'t>(&'t self, trips: &'t [Trip]) -> impl Iterator<Item = Segment> + Clone + 't {
        let sweeps = trips.iter().flat_map(|trip| steps(&trip.sweep.points));
        self.first.margin_steps().chain(sweeps)
    }

    fn missed_by(&self, trips: &[Trip]) -> f64 {
        self.task.evaluator.missed_by(self.steps_of(trips))
    }

    fn settings_like(&self, routed: &Routed) -> Settings {
        Settings { backend: routed.made_by.backend, ..self.task.settings.clone() }
    }

    fn replace_trips(&mut self, trips: Vec<Trip>) {
        self.trips.clear();
        for trip in trips.into_iter().filter(|trip| trip.seconds > 0.0) {
            let launch = self.ready().time;
            self.trips.push((0, Trip { launch, ..trip }));
        }
    }
}

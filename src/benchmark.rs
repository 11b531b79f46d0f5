//! Entry points for benches/. They are not part of the API.

use crate::backends::select;
use crate::geometry::Point;
use crate::measure::Evaluator;
use crate::optimise::descent::objective::pack;
use crate::optimise::descent::profile::Profile;
use crate::optimise::descent::{Optimiser, Terms};
use crate::order::tour::{Plane, TourEffort, solve};
use crate::progress::Budget;
use crate::task::Task;
use crate::world::Site;
use crate::{PlanError, Progress, Request, World};
use std::time::{Duration, Instant};

/// The order of a short closed tour of `cities`.
pub fn tour(cities: &[[f64; 2]], seconds: f64) -> Vec<usize> {
    let budget = Budget::start(&Progress::new(), seconds);
    let points: Vec<Point> = cities.iter().map(|&city| city.into()).collect();
    let effort = TourEffort { starts: 2, kicks: 60 * cities.len(), seed: 0, keep_order: false };
    solve(&mut Plane(&points), effort, &budget)
}

/// The time for `count` evaluations of the ocp objective and its gradient, at the request's route.
pub fn objective(
    world: &World,
    request: &Request,
    vectors: bool,
    count: u64,
) -> Result<Duration, PlanError> {
    let budget = &Budget::start(&Progress::new(), f64::INFINITY);
    let request = &world.made_safe(request);
    let site = &Site::new(world, request, budget)?;
    let evaluator = Evaluator::new(site)?;
    let task = Task::new(site, &evaluator, &request.settings, budget);
    let mut optimiser = Optimiser::new(&task);
    if !vectors {
        optimiser.field.instructions = pulp::Arch::Scalar;
    }
    let (knots, profile) = (optimiser.knots(&select(&task).sweep(&task)?), Profile::disc(0.13));
    let x = pack(&knots.points, &knots.paces);
    let objective = optimiser.objective(
        &optimiser.field,
        &profile,
        Terms { penalty: 5.0, free_paces: false, duration: None, straight_lanes: false },
    );
    let began = Instant::now();
    (0..count).for_each(|_| drop(std::hint::black_box(objective.evaluate(&x))));
    Ok(began.elapsed())
}

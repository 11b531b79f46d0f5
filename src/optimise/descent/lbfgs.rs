//! L-BFGS. General-purpose libraries cannot cap how far one variable moves in a step, which is what
//! keeps a knot from jumping through a wall, so this is written out.

use crate::progress::Budget;
use nalgebra::DVector;
use std::collections::VecDeque;

pub type Vector = DVector<f64>;

const MEMORY: usize = 6;
/// No variable moves farther than this in one step.
const LONGEST_STEP: f64 = 0.2;

/// A step must gain this share of what its slope promises. One that does not is shortened, a few times.
const SUFFICIENT_GAIN: f64 = 1e-4;
const SHORTENING: f64 = 0.3;
const MOST_TRIALS: usize = 4;

/// A step taken, and what it showed of the curvature.
struct Lesson {
    step: Vector,
    gradient_change: Vector,
    curvature: f64,
}

/// Moves `x` downhill on `objective`, which gives a value and a gradient.
pub fn minimise(
    x: &mut Vector,
    evaluations: usize,
    budget: &Budget,
    objective: impl Fn(&Vector) -> (f64, Vector),
) {
    let (mut value, mut gradient) = objective(x);
    let mut history: VecDeque<Lesson> = VecDeque::new();
    let mut used = 1;
    while used < evaluations && !budget.is_spent() {
        let mut step = -newton_direction(&gradient, &history);
        step *= (LONGEST_STEP / step.amax()).min(1.0);
        let mut accepted = None;
        for _ in 0..MOST_TRIALS {
            let (next_value, next_gradient) = objective(&(&*x + &step));
            used += 1;
            if next_value < value + SUFFICIENT_GAIN * step.dot(&gradient).min(0.0) {
                accepted = Some((next_value, next_gradient));
                break;
            }
            step *= SHORTENING;
        }
        let Some((next_value, next_gradient)) = accepted else {
            // The remembered curvature misled; if there was none, this is the bottom.
            if history.is_empty() {
                return;
            }
            history.clear();
            continue;
        };
        *x += &step;
        let change = &next_gradient - &gradient;
        let curvature = step.dot(&change);
        if curvature > 1e-10 * change.norm_squared() {
            history.truncate(MEMORY - 1);
            history.push_front(Lesson { step, gradient_change: change, curvature });
        }
        (value, gradient) = (next_value, next_gradient);
    }
}

/// The two-loop recursion. `history` has the newest step first.
fn newton_direction(gradient: &Vector, history: &VecDeque<Lesson>) -> Vector {
    let mut direction = gradient.clone();
    let remove = |lesson: &Lesson| {
        let share = lesson.step.dot(&direction) / lesson.curvature;
        direction.axpy(-share, &lesson.gradient_change, 1.0);
        share
    };
    let shares: Vec<_> = history.iter().map(remove).collect();
    direction *= match history.front() {
        Some(newest) => newest.curvature / newest.gradient_change.norm_squared(),
        None => 0.1 * LONGEST_STEP / gradient.amax().max(1e-12),
    };
    for (lesson, share) in history.iter().zip(shares).rev() {
        let restored = share - lesson.gradient_change.dot(&direction) / lesson.curvature;
        direction.axpy(restored, &lesson.step, 1.0);
    }
    direction
}

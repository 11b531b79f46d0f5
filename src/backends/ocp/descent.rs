//! L-BFGS. General-purpose libraries cannot cap how far one variable moves in a step, which is what
//! keeps a knot from jumping through a wall, so this is written out.

use crate::progress::Budget;
use nalgebra::DVector;
use std::collections::VecDeque;

pub type Vector = DVector<f64>;

const MEMORY: usize = 6;
/// No variable moves farther than this in one step.
const LONGEST_STEP: f64 = 0.2;

/// Moves `x` downhill on `objective`, which gives a value and a gradient.
pub fn minimise(
    x: &mut Vector,
    evaluations: usize,
    budget: &Budget,
    objective: impl Fn(&Vector) -> (f64, Vector),
) {
    let (mut value, mut gradient) = objective(x);
    let mut history: VecDeque<(Vector, Vector, f64)> = VecDeque::new();
    let mut used = 1;
    while used < evaluations && !budget.is_spent() {
        let mut step = -newton_direction(&gradient, &history);
        step *= (LONGEST_STEP / step.amax()).min(1.0);
        let mut accepted = None;
        for _ in 0..4 {
            let (next_value, next_gradient) = objective(&(&*x + &step));
            used += 1;
            if next_value < value + 1e-4 * step.dot(&gradient).min(0.0) {
                accepted = Some((next_value, next_gradient));
                break;
            }
            step *= 0.3;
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
            history.push_front((step, change, curvature));
        }
        (value, gradient) = (next_value, next_gradient);
    }
}

/// The two-loop recursion. `history` has the newest step first.
fn newton_direction(gradient: &Vector, history: &VecDeque<(Vector, Vector, f64)>) -> Vector {
    let mut direction = gradient.clone();
    let remove = |(step, change, curvature): &(Vector, Vector, f64)| {
        let share = step.dot(&direction) / curvature;
        direction.axpy(-share, change, 1.0);
        share
    };
    let shares: Vec<_> = history.iter().map(remove).collect();
    direction *= history
        .front()
        .map_or(0.1 * LONGEST_STEP / gradient.amax().max(1e-12), |(_, change, curvature)| {
            curvature / change.norm_squared()
        });
    for ((step, change, curvature), share) in history.iter().zip(shares).rev() {
        direction.axpy(share - change.dot(&direction) / curvature, step, 1.0);
    }
    direction
}

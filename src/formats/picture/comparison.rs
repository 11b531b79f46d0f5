//! Routes side by side, over a bar chart for each figure.

use super::map::{SEEN, View};
use super::routes::ROUTE;
use super::scene::{INK, Item, Scene};
use crate::Plan;
use crate::geometry::Point;

const WIDTH: f64 = 1600.0;
const GAP: f64 = 12.0;
const ROW: f64 = 30.0;

/// One figure's mean and standard deviation for each plan.
pub struct Bars {
    pub title: &'static str,
    pub values: Vec<(f64, f64)>,
}

impl Bars {
    pub fn most(&self) -> f64 {
        self.values.iter().map(|(mean, deviation)| mean + deviation).fold(1e-9, f64::max)
    }

    pub fn decimal_places(&self) -> usize {
        (2.0 - self.most().log10().floor()).clamp(0.0, 3.0) as usize
    }
}

pub fn picture(plans: &[Plan], charts: &[Bars]) -> Scene {
    let (mut items, mut top) = (Vec::new(), 0.0);
    let column = (WIDTH - GAP) / plans.len() as f64;
    for (index, plan) in plans.iter().enumerate() {
        let corner = Point::new(GAP + column * index as f64, ROW + GAP);
        let view = View::fit(plan, corner, Point::new(column - GAP, 1.5 * column));
        items.push(Item::text(corner - Point::y() * GAP, 18.0, plan.backend.name()));
        items.extend(view.draw());
        top = corner.y + view.size.y + ROW + GAP;
    }
    let column = (WIDTH - GAP) / charts.len() as f64;
    for (index, chart) in charts.iter().enumerate() {
        let (left, scale) = (GAP + column * index as f64, (column - 160.0) / chart.most());
        items.push(Item::text(Point::new(left, top), 18.0, chart.title));
        for (row, (plan, &(mean, deviation))) in plans.iter().zip(&chart.values).enumerate() {
            let at = |value: f64, down: f64| {
                Point::new(
                    left + 70.0 + value.max(0.0) * scale,
                    top + ROW * (row + 1) as f64 + down,
                )
            };
            items.extend([
                Item::text(at(0.0, 0.0) - Point::x() * 70.0, 14.0, plan.backend.name()),
                Item::rectangle(at(0.0, -16.0), at(mean, 6.0), SEEN),
                Item::Stroke {
                    lines: vec![vec![at(mean, -16.0), at(mean, 6.0)]],
                    width: 2.0,
                    colour: ROUTE,
                },
                Item::Stroke {
                    lines: vec![vec![at(mean - deviation, -5.0), at(mean + deviation, -5.0)]],
                    width: 1.5,
                    colour: INK,
                },
                Item::text(
                    at(mean + deviation, 0.0) + Point::x() * 6.0,
                    14.0,
                    format!("{mean:.*}", chart.decimal_places()),
                ),
            ]);
        }
    }
    Scene { size: Point::new(WIDTH, (top + ROW * (plans.len() as f64 + 0.7)).round()), items }
}

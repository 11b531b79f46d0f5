//! Lays the lattice over the target and gives each vertex its loop of visits.

use crate::PlanError;
use crate::geometry::{Frame, Point, Region, Scan, bounds, edges, vertices};
use crate::measure::CoverageGrid;
use crate::progress::Budget;
use crate::world::Site;
use std::collections::BTreeMap;
use std::slice::from_ref;

/// On a resumed job, a visit must have this many square radii still to see.
const LEAST_RESUMED_GAIN: f64 = 0.7;
/// A fringe of under this share of a vertex is not worth two more lanes.
const LEAST_FRINGE: f64 = 0.05;

#[derive(Clone, Copy, PartialEq)]
pub enum Lattice {
    Square,
    /// Six neighbours: each row is shifted half a step, and the contour turns by 60 and 120 degrees.
    Hexagonal,
}

/// The visits' positions. Lanes are the rows of `scan`, and a vertex has two visits in each of two.
struct Visits {
    scan: Scan,
    step: f64,
    /// How far each row is shifted from the one below, in steps.
    shear: f64,
}

/// Visits along one axis.
struct Spread {
    count: f64,
    pitch: f64,
}

impl Lattice {
    /// Loops of one to four safe visits, each of which sees the next.
    pub fn loops(
        self,
        site: &Site,
        angle: f64,
        grid: &mut CoverageGrid,
        budget: &Budget,
    ) -> Result<Vec<Vec<Point>>, PlanError> {
        let visits = self.fit(site, angle);
        let scan = &visits.scan;
        let target = edges(&site.target.0);
        let (within, fringe) = (scan.inside(target.clone()), scan.near(target, site.scale));
        let safe = scan.inside(edges(from_ref(&site.reachable.outline)));

        let mut cells: BTreeMap<(usize, i64), [Option<Point>; 4]> = BTreeMap::new();
        let mut keep = |row: usize, column: i64, visit: Point| {
            let corner = [[0, 1], [3, 2]][row % 2][column.rem_euclid(2) as usize];
            cells.entry((row / 2, column.div_euclid(2))).or_default()[corner] = Some(visit);
        };
        let is_resumed = !site.history.swept.is_empty();
        let least_gain = if is_resumed { LEAST_RESUMED_GAIN * site.scale.powi(2) } else { 0.0 };
        let inner = within.intersection(&safe);
        for (row, column, visit) in visits.within(&inner) {
            if !is_resumed || grid.gain(&[visit, visit]) > least_gain {
                keep(row, column, visit);
            }
        }
        for (row, column, ideal) in visits.within(&within.union(&fringe).difference(&inner)) {
            budget.check()?;
            let visit = site.reachable.nearest_to(ideal);
            let moved = scan.frame.localise(visit) - scan.frame.localise(ideal);
            let in_own_cell =
                moved.x.abs() <= visits.step / 2.0 && moved.y.abs() <= scan.pitch / 2.0;

            if in_own_cell && grid.gain(&[visit, visit]) > least_gain {
                keep(row, column, visit);
            }
        }

        let mut loops = Vec::with_capacity(cells.len());
        for corners in cells.into_values() {
            budget.check()?;
            split_at_walls(site, corners.into_iter().flatten().collect(), &mut loops);
        }
        Ok(loops)
    }

    /// Squeezes the lattice a little, so that whole vertices span the target in both directions.
    fn fit(self, site: &Site, angle: f64) -> Visits {
        let turned = Frame::new(Point::zeros(), angle);
        let (low, high) = bounds(vertices(&site.target.0).map(|point| turned.localise(point)));
        let (size, width) = (high - low, site.sensor.lane_spacing());
        let squeeze = |span: f64, ideal: f64| {
            let count = 2.0 * (span / ideal / 2.0 - LEAST_FRINGE).ceil().max(1.0);
            Spread { count, pitch: (span / count).min(ideal) }
        };
        let Spread { count: rows, pitch } = if size.y <= width {
            Spread { count: 1.0, pitch: width }
        } else {
            squeeze(size.y, width)
        };
        let (shear, ideal_step) = match self {
            Self::Square => (0.0, width),
            Self::Hexagonal => (0.5, pitch * 2.0 / 3.0_f64.sqrt()),
        };
        let step = match self {
            Self::Square if size.x > width => squeeze(size.x, ideal_step).pitch,
            _ => ideal_step,
        };
        let first = Point::new(step.min(size.x) / 2.0, (size.y - (rows - 1.0) * pitch) / 2.0);
        let frame = Frame::new(turned.globalise(low + first), angle);
        Visits { scan: Scan { frame, pitch, rows: rows as usize }, step, shear }
    }
}

impl Visits {
    /// The row, column and position of each visit in `region`.
    fn within<'a>(&'a self, region: &'a Region) -> impl Iterator<Item = (usize, i64, Point)> + 'a {
        (0..self.scan.rows).flat_map(move |row| {
            let shift = self.shear * row as f64;
            let column_from = move |x: f64| (x / self.step - shift).ceil() as i64;
            let columns = region
                .row(row)
                .iter()
                .flat_map(move |span| column_from(span[0])..column_from(span[1]));
            columns.map(move |column| {
                let place =
                    Point::new((column as f64 + shift) * self.step, row as f64 * self.scan.pitch);
                (row, column, self.scan.frame.globalise(place))
            })
        })
    }
}

/// Keeps a loop whole if it can be driven, and otherwise makes each visit a vertex of its own.
fn split_at_walls(site: &Site, visits: Vec<Point>, loops: &mut Vec<Vec<Point>>) {
    let next = visits.iter().cycle().skip(1);
    if visits.iter().zip(next).all(|(&from, &to)| site.is_clear(from, to)) {
        loops.push(visits);
    } else {
        loops.extend(visits.into_iter().map(|visit| vec![visit]));
    }
}

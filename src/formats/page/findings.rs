//! What the operator should look at, each with its place.

use super::packing::Packer;
use crate::formats::figures;
use crate::geometry::{Piece, Point, Region, Walls, edges, segments};
use crate::{Plan, Route, Warning};
use geo::{Area, InteriorPoint, MultiPolygon};
use serde_json::{Value, json};

const GAPS_LISTED: usize = 5;
const COLLISIONS_LISTED: usize = 200;
/// How far round a place is shown: so many half-swaths, or so many times its own size.
const SURROUNDINGS: f64 = 3.0;

/// In the map's frame.
#[derive(Clone, Copy)]
struct Spot {
    place: Point,
    /// Metres, or 0 for a point.
    size: f64,
}

impl Spot {
    fn at(place: impl Into<Point>) -> Self {
        Self { place: place.into(), size: 0.0 }
    }
}

pub struct Places<'a> {
    plan: &'a Plan,
    /// The largest, in order, with their areas as their sizes squared.
    gaps: Vec<Spot>,
    most_unreachable: Option<Spot>,
}

pub fn verdict(plan: &Plan) -> String {
    let seen = format!("{:.2} % seen", 100.0 - plan.metrics.missed_percent);
    let counted = |count: usize, name: &str| match count {
        1 => format!("1 {name}"),
        _ => format!("{count} {name}s"),
    };
    let warnings = plan.warnings.len() + plan.provenance.remarks.len();
    match (plan.collisions().len(), plan.breaches().len()) {
        (0, 0) => format!("{seen}, {}", counted(warnings, "warning")),
        (0, _) => format!("Beyond the vehicle's limits. {seen}"),
        (places, _) => format!("Unsafe in {}. {seen}", counted(places, "place")),
    }
}

/// The verdict, the warnings and the figures, as lines of text.
pub fn summary(plan: &Plan) -> Vec<String> {
    let dangers = dangers(plan).map(|(text, _)| text);
    let warnings =
        plan.warnings.iter().map(Warning::to_string).chain(plan.provenance.remarks.clone());
    let warned = dangers.chain(warnings).map(|text| format!("warning: {text}"));
    [verdict(plan)].into_iter().chain(warned).chain(figures::lines(plan)).collect()
}

fn dangers(plan: &Plan) -> impl Iterator<Item = (String, Option<Spot>)> {
    let collisions = plan.collisions().iter().take(COLLISIONS_LISTED);
    let breaches = plan.breaches().iter();
    let unlisted = plan.collisions().len().saturating_sub(COLLISIONS_LISTED);
    collisions
        .map(|found| (found.to_string(), Some(Spot::at(found.place.metres))))
        .chain((unlisted > 0).then(|| (format!("{unlisted} more places are unsafe"), None)))
        .chain(
            breaches
                .map(|breach| (breach.to_string(), breach.place().map(|at| Spot::at(at.metres)))),
        )
}

impl<'a> Places<'a> {
    /// `unreachable` is on the plan's scan, and `cut_off` is in the local frame.
    pub fn of(plan: &'a Plan, unreachable: &Region, cut_off: &MultiPolygon) -> Self {
        let layers = &plan.layers;
        let spot = |Piece { place, area }| Spot {
            place: layers.frame.globalise(place),
            size: area.sqrt(),
        };
        let piece = |part: &geo::Polygon| {
            let inside = part.interior_point()?;
            Some(Piece { place: Point::new(inside.x(), inside.y()), area: part.unsigned_area() })
        };
        let beyond =
            layers.scan.pieces(unreachable).into_iter().chain(cut_off.iter().filter_map(piece));
        Self {
            gaps: layers
                .scan
                .pieces(&layers.missed)
                .into_iter()
                .take(GAPS_LISTED)
                .map(spot)
                .collect(),
            most_unreachable: beyond.max_by(|a, b| a.area.total_cmp(&b.area)).map(spot),
            plan,
        }
    }

    pub fn warnings(&self, packer: &Packer) -> Value {
        let plan = self.plan;
        let danger = |(text, spot)| {
            let mut finding = self.finding(text, spot, packer);
            finding["isDanger"] = true.into();
            finding
        };
        let warnings =
            plan.warnings.iter().map(|warning| (warning.to_string(), self.spot_of(warning)));
        let remarks = plan.provenance.remarks.iter().map(|text| (text.clone(), None));
        let others = warnings.chain(remarks).map(|(text, spot)| self.finding(text, spot, packer));
        dangers(plan).map(danger).chain(others).collect()
    }

    pub fn to_check(&self, packer: &Packer) -> Value {
        let plan = self.plan;
        let gap = |(rank, spot): (usize, &Spot)| {
            let name = if rank == 0 { "Largest gap" } else { "Gap" };
            let area = spot.size.powi(2);
            let digits = (2.0 - area.log10().floor()).clamp(0.0, 9.0) as usize;
            (format!("{name}: {area:.digits$} m2"), *spot)
        };
        let mut places: Vec<_> = self.tightest().into_iter().collect();
        places.extend(plan.separation.iter().map(|nearest| {
            let text =
                format!("Least separation: {:.3} m after {:.0} s", nearest.least, nearest.time);
            (text, Spot { place: nearest.place.metres.into(), size: nearest.least })
        }));
        places.extend(plan.straying().into_iter().flat_map(|straying| {
            [
                (format!("Farthest off the plan: {:.3} m", straying.worst), straying.worst_at),
                (
                    format!("Farthest short of it: {:.3} m", straying.worst_skipped),
                    straying.worst_skipped_at,
                ),
            ]
            .map(|(text, place)| (text, Spot::at(place)))
        }));
        places.extend(self.gaps.iter().enumerate().map(gap));
        let located = |(text, spot): (String, Spot)| {
            let mut finding = self.finding(text, Some(spot), packer);
            let [x, y] = spot.place.into();
            finding["position"] = match plan.georeference().map(|earth| earth.to_degrees([x, y])) {
                Some([east, north]) => format!("longitude {east:.7}, latitude {north:.7}").into(),
                None => format!("x {x:.3} m, y {y:.3} m").into(),
            };
            finding
        };
        places.into_iter().map(located).collect()
    }

    fn finding(&self, text: String, spot: Option<Spot>, packer: &Packer) -> Value {
        let size = spot.map_or(0.0, |spot| spot.size).max(self.plan.half_swath());
        let place = spot.map(|spot| packer.place(spot.place));
        json!({"text": text, "place": place, "reach": SURROUNDINGS * size})
    }

    fn spot_of(&self, warning: &Warning) -> Option<Spot> {
        let with = |has: fn(&Route) -> bool| self.plan.routes.iter().find(|route| has(route));
        let spot = |at: &crate::Waypoint| Spot::at([at.x, at.y]);
        match warning {
            Warning::StartChosen => self.plan.routes[0].waypoints.first().map(spot),
            Warning::StartInMargin { .. } => {
                with(|route| route.exit_length > 0.0)?.waypoints.first().map(spot)
            }
            Warning::EndInMargin { .. } => {
                with(|route| route.entry_length > 0.0)?.waypoints.last().map(spot)
            }
            Warning::Unreachable { .. } => self.most_unreachable,
            Warning::BelowTarget { .. } | Warning::SliversLeft { .. } => self.gaps.first().copied(),
            _ => warning.place().map(|place| Spot::at(place.metres)),
        }
    }

    fn tightest(&self) -> Option<(String, Spot)> {
        let (layers, least) = (&self.plan.layers, self.plan.metrics.least_clearance);
        let walls = Walls::new(edges(&layers.free.0));
        let mut nearest: Option<crate::geometry::Approach> = None;
        for route in &self.plan.routes {
            let line: Vec<_> =
                route.corners().iter().map(|&at| layers.frame.localise(at)).collect();
            // Rounding must not hide the very place that the distance was measured at.
            let within = walls.distance_to(&line) + 1e-6 * self.plan.half_swath();
            let approaches =
                segments(&line).filter_map(|step| walls.closest_approach(step, within));
            nearest =
                approaches.chain(nearest).min_by(|a, b| a.distance().total_cmp(&b.distance()));
        }
        let worst = self.plan.collisions().iter().min_by(|a, b| a.distance.total_cmp(&b.distance));
        let place = worst.map(|worst| worst.place.metres.into());
        let place = place.or(nearest.map(|nearest| layers.frame.globalise(nearest.place)))?;
        Some((format!("Tightest clearance: {least:.3} m"), Spot { place, size: least }))
    }
}

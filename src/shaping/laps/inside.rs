//! What the laps leave for the lanes.

use super::LeadIn;
use crate::geometry::{offset, to_line_string};
use crate::task::Task;
use geo::buffer::{BufferStyle, LineJoin};
use geo::{Area, BooleanOps, Buffer, MultiLineString, MultiPolygon};

/// Radians between the chords of a swath's corners.
const ARC_STEP: f64 = 0.15;
/// The share of the allowed miss that may go on the crumbs in the laps' corners.
const FOR_CRUMBS: f64 = 0.7;
/// And the share that the lanes may use. With more, they would stop short of the laps.
const FOR_LANES: f64 = 0.4;
/// In square radii: a larger piece is no crumb, and a smaller one is only rounding.
const LARGEST_CRUMB: f64 = 4.0;
const HAIR: f64 = 1e-5;

pub struct Inside {
    pub target: MultiPolygon,
    /// The percentage of it that meets the coverage target, in every separate area.
    pub coverage: f64,
}

impl Inside {
    pub fn of(task: &Task, lead_ins: &[LeadIn]) -> Self {
        let site = task.site;
        let in_view =
            offset(&site.vantage().iter().cloned().collect(), site.sight.half_width(), ARC_STEP);
        let runs = lead_ins.iter().flat_map(|lead_in| lead_in.laps.chunk_by(|a, b| a.to == b.from));
        let line = |run: &[crate::geometry::Segment]| {
            to_line_string([run[0].from].into_iter().chain(run.iter().map(|step| step.to)))
        };
        let style = BufferStyle::new(site.sensor.half_width()).line_join(LineJoin::Round(ARC_STEP));
        let lapped = runs.map(line).collect::<MultiLineString>().buffer_with_style(style);

        let mut inside = Self { target: MultiPolygon::empty(), coverage: 1.0 };
        for area in site.separate_areas() {
            let coverable = area.intersection(&in_view);
            let spare = coverable.unsigned_area() * task.allowed_miss() / 100.0;
            inside.take_in(coverable.difference(&lapped), spare, site.scale);
        }
        inside
    }

    /// Adds `left`, of which `spare` square metres may be missed: first of all, its smallest pieces.
    fn take_in(&mut self, left: MultiPolygon, spare: f64, scale: f64) {
        let mut pieces = left.0;
        pieces.sort_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
        let mut given_up = 0.0;
        pieces.retain(|piece| {
            let (area, square) = (piece.unsigned_area(), scale * scale);
            let is_affordable =
                area < LARGEST_CRUMB * square && given_up + area <= FOR_CRUMBS * spare;
            let is_given_up = is_affordable || area < HAIR * square;
            given_up += if is_given_up { area } else { 0.0 };
            !is_given_up
        });
        let kept: f64 = pieces.iter().map(Area::unsigned_area).sum();
        if kept > spare - given_up {
            let missable = (spare - given_up).clamp(0.0, FOR_LANES * spare);
            self.coverage = self.coverage.max(100.0 * (1.0 - missable / kept));
            self.target.0.extend(pieces);
        }
    }
}

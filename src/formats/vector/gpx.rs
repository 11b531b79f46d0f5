//! GPX: tracks that were driven, and routes and waypoints that were planned.

use super::clock::Clock;
use super::table::number;
use super::xml::{Piece, attribute, walk};
use super::{Drawing, Feature, Geometry, Line, Log, Purpose, Rows, logs};
use crate::formats::crs::{Claim, Crs};
use crate::formats::{Remarks, quoted};

#[derive(Default)]
struct Reader {
    features: Vec<Feature>,
    remarks: Remarks,
    /// Of the track, route or waypoint that is being read, and how many of those there have been.
    name: String,
    count: usize,
    line: Line,
    times: Vec<Option<f64>>,
    /// The point that is being read, unless it has no fix, and how many there have been.
    place: Option<[f64; 2]>,
    time: Option<f64>,
    points: usize,
    clock: Clock,
}

pub fn parse(xml: &str, rows: Rows) -> Result<Drawing, String> {
    let mut reader = Reader::default();
    let walked = walk(xml, |piece| {
        match piece {
            Piece::Open { name: "trkpt" | "rtept" | "wpt", element } => {
                let degrees = |name| number(&attribute(element, name).unwrap_or_default());
                let (longitude, latitude) = degrees("lon").zip(degrees("lat")).ok_or(
                    "has a point without numbers for lon and lat; give them in decimal degrees",
                )?;
                let has_fix =
                    !longitude.is_nan() && !latitude.is_nan() && [longitude, latitude] != [0.0; 2];
                (reader.place, reader.time) = (has_fix.then_some([longitude, latitude]), None);
            }
            Piece::Open { .. } => {}
            Piece::Close { name, parent, text } => reader.close(name, parent, text),
        }
        Ok(())
    });
    // A track is written as it is driven, so its file may end anywhere. An outline must be whole.
    let rest = xml.get(xml.rfind("</trkpt>").unwrap_or(xml.len())..).unwrap_or_default();
    let is_a_cut_log = rows == Rows::Fixes
        && !rest.contains("</gpx>")
        && reader.points == xml.matches("</trkpt>").count()
        && reader.points > 0;
    match walked {
        Err(_) if is_a_cut_log => {
            reader.close("trk", "gpx", "");
            reader.remarks.add(logs::CUT_SHORT);
        }
        walked => walked?,
    }
    Ok(Drawing {
        claim: Claim::Named(Crs::Wgs84),
        features: reader.features,
        remarks: reader.remarks,
    })
}

impl Reader {
    fn close(&mut self, name: &str, parent: &str, text: &str) {
        match (name, parent) {
            ("name", "trk" | "rte" | "wpt") => self.name = text.into(),
            ("time", "trkpt") => self.time = self.clock.seconds(text),
            ("fix", "trkpt") if text.eq_ignore_ascii_case("none") => self.place = None,
            ("trkpt" | "rtept", _) => self.end_point(),
            ("trkseg", _) => self.end_line("track", Purpose::Driven),
            ("trk", _) if !self.line.is_empty() => self.end_line("track", Purpose::Driven),
            ("rte", _) => self.end_line("route", Purpose::Planned),
            ("wpt", _) => {
                let point = self.place.map_or(Geometry::EMPTY, Geometry::Point);
                self.features
                    .push(Feature::new(self.label("waypoint"), point).meant_for(Purpose::Planned));
            }
            _ => {}
        }
        if matches!(name, "trk" | "rte" | "wpt") {
            self.name.clear();
            self.count += 1;
        }
    }

    fn end_point(&mut self) {
        self.points += 1;
        match self.place {
            Some(place) => {
                self.line.push(place);
                self.times.push(self.time);
            }
            None => {
                self.remarks.about(&format!("point {}", self.points), "skipped, for having no fix")
            }
        }
    }

    fn end_line(&mut self, kind: &str, purpose: Purpose) {
        let line = Geometry::Line(std::mem::take(&mut self.line));
        let feature = Feature::new(self.label(kind), line).meant_for(purpose);
        let log = Log::of_label(&self.name).unwrap_or_default();
        self.features.push(Feature { log, ..feature }.timed(std::mem::take(&mut self.times)));
    }

    fn label(&self, kind: &str) -> String {
        let own =
            if self.name.is_empty() { (self.count + 1).to_string() } else { quoted(&self.name) };
        format!("{kind} {own}")
    }
}

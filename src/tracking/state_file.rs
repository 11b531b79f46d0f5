//! The file that keeps coverage across a restart.

use crate::Driven;
use crate::formats::{FileError, write_whole};
use crate::geometry::Point;
use crate::request::validate_point;
use crate::settings::Optics;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// Version 2 added the kind of sensor, and 3 the fleet.
const VERSION: u64 = 3;

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u64,
    frame: String,
    tracks: Vec<Track>,
    #[serde(default, skip_serializing_if = "FleetRegistry::is_empty")]
    fleet: FleetRegistry,
}

#[derive(Debug, Default)]
pub struct Saved {
    pub frame: String,
    pub tracks: Vec<Driven>,
    pub fleet: FleetRegistry,
}

/// Who is in a fleet.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FleetRegistry {
    /// One more than the highest number that has been heard, or 0 if only vehicle 0 has.
    pub vehicles: u8,
    pub retired: Vec<Retired>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Retired {
    pub vehicle: usize,
    /// Where it was last heard, unless that was on a slipway.
    pub place: Option<[f64; 2]>,
}

impl FleetRegistry {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The retired vehicles that lie in the water, and where.
    pub fn afloat(&self) -> impl Iterator<Item = (usize, Point)> {
        self.retired.iter().filter_map(|retired| Some((retired.vehicle, retired.place?.into())))
    }

    pub fn place_of(&self, vehicle: usize) -> Option<Point> {
        self.afloat().find_map(|(own, place)| (own == vehicle).then_some(place))
    }

    pub fn is_retired(&self, vehicle: usize) -> bool {
        self.retired.iter().any(|retired| retired.vehicle == vehicle)
    }
}

#[derive(Serialize, Deserialize)]
struct Track {
    sensor_radius: f64,
    /// A disc, if there is none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sensor: Option<Optics>,
    points: Vec<[f64; 2]>,
}

/// `None` if there is no file yet.
pub fn read(path: &Path) -> Result<Option<Saved>, FileError> {
    let fault = |problem: &dyn std::fmt::Display| {
        FileError::new(
            path,
            format!(
                "{problem}; the file is kept and coverage is not being saved: move it away and restart"
            ),
        )
    };
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
        other => other.map_err(|error| fault(&error))?,
    };
    let damaged = |error: serde_json::Error| fault(&format!("is damaged ({error})"));
    let file: serde_json::Value = serde_json::from_slice(&bytes).map_err(damaged)?;
    if !(1..=VERSION).any(|version| file["version"] == version) {
        return Err(fault(&format!(
            "is version {}, and this node reads up to version {VERSION}",
            file["version"]
        )));
    }
    let stored: Stored = serde_json::from_value(file).map_err(damaged)?;
    let tracks: Vec<_> = stored
        .tracks
        .into_iter()
        .map(|Track { sensor_radius, sensor, points }| Driven {
            points,
            sensor_radius,
            optics: sensor.or(Some(Optics::Disc)),
        })
        .collect();
    tracks.iter().try_for_each(Driven::validate).map_err(|error| fault(&error))?;
    let is_plausible = |track: &Driven| {
        // A multibeam's radius says nothing of its swath.
        matches!(track.optics, Some(Optics::Multibeam { .. }))
            || track.points.windows(2).all(|ends| {
                (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1]) < 1e5 * track.sensor_radius
            })
    };
    if !tracks.iter().all(is_plausible) {
        return Err(fault(&"is damaged (a track has an impossibly long step)"));
    }
    for Retired { vehicle, place } in &stored.fleet.retired {
        if *vehicle >= stored.fleet.vehicles.into() {
            return Err(fault(&format!("is damaged (vehicle {vehicle} is not of its fleet)")));
        }
        validate_point("a retired vehicle", place.unwrap_or_default())
            .map_err(|error| fault(&error))?;
    }
    Ok(Some(Saved { frame: stored.frame, tracks, fleet: stored.fleet }))
}

/// Replaces the file in one step, so that a crash leaves the old one or the new.
pub fn write(path: &Path, Saved { frame, tracks, fleet }: Saved) -> Result<(), FileError> {
    let stored = |Driven { points, sensor_radius, optics }| Track {
        sensor_radius,
        sensor: optics.filter(|&optics| optics != Optics::Disc),
        points,
    };
    let tracks: Vec<_> = tracks.into_iter().map(stored).collect();
    let bytes = serde_json::to_vec(&Stored { version: VERSION, frame, tracks, fleet });
    write_whole(path, &bytes.map_err(|error| FileError::new(path, error))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_read_whole_and_nothing_else_is_taken_for_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("state.json");
        assert!(read(&path).unwrap().is_none());
        let text = r#"{"version":1,"frame":"map","tracks":[{"sensor_radius":0.5,"points":[[1.0,2.0],[3.0,4.0]]}]}"#;
        std::fs::write(&path, text).unwrap();
        write(&path, read(&path).unwrap().unwrap()).unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), text.replace(":1,", ":3,"));
        for damaged in [&text[..50], &text.replace(":1,", ":4,"), &text.replace("0.5", "-1"), ""] {
            std::fs::write(&path, damaged).unwrap();
            assert!(read(&path).unwrap_err().to_string().contains("is kept"));
        }
    }

    #[test]
    fn version_3_keeps_the_fleet_and_where_its_retired_lie() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("state.json");
        let fleet = r#""fleet":{"vehicles":3,"retired":[{"vehicle":2,"place":[5.0,6.0]}]}"#;
        let text = format!(r#"{{"version":3,"frame":"map","tracks":[],{fleet}}}"#);
        std::fs::write(&path, &text).unwrap();
        let saved = read(&path).unwrap().unwrap();
        assert!(saved.fleet.is_retired(2) && !saved.fleet.is_retired(1));
        write(&path, saved).unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), text);
        for damaged in [text.replace(":2,", ":7,"), text.replace("5.0", "1e300")] {
            std::fs::write(&path, damaged).unwrap();
            assert!(read(&path).unwrap_err().to_string().contains("is kept"));
        }
    }

    #[test]
    fn each_track_keeps_its_sensor() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("state.json");
        let sensors = [
            Optics::Disc,
            Optics::LineOfSight,
            Optics::Multibeam { fan_angle: 110.0, run_in: 3.0 },
            Optics::SideScan { nadir_gap: 0.1, run_in: 2.0 },
        ];
        let points = vec![[1.0, 2.0], [3.0, 4.0]];
        let track = |optics| Driven { points: points.clone(), sensor_radius: 0.5, optics };
        let tracks = sensors.map(Some).map(track).into();
        write(&path, Saved { frame: "map".into(), tracks, ..Saved::default() }).unwrap();
        let tracks = read(&path).unwrap().unwrap().tracks;
        assert!(tracks.iter().map(|track| track.optics).eq(sensors.map(Some)));

        let text = std::fs::read_to_string(&path).unwrap();
        for damaged in [text.replace("side-scan", "radar"), text.replace("110.0", "-5")] {
            std::fs::write(&path, damaged).unwrap();
            assert!(read(&path).unwrap_err().to_string().contains("is kept"));
        }
    }
}

//! Checks a route from anywhere against the turn radius, the time limit, the endurance, the
//! current and the separation.

use crate::geometry::{Point, length, turning};
use crate::route::{Encounter, Timeline, Track, Voyage};
use crate::world::Site;
use crate::{Place, PlanError, Settings};
use std::fmt;

/// An arc may be drawn with corners of up to this many degrees. Rounding one takes the vehicle
/// 3.5 % of its turn radius off the route.
const COARSEST_ARC: f64 = 30.0;
/// An autopilot needs longer legs than that on a tight arc. So a corner may have up to so many
/// degrees, if it and its neighbours lie on a circle of at most so many turn radii.
const COARSEST_TIGHT_ARC: f64 = 60.0;
const WIDEST_TIGHT_ARC: f64 = 1.5;
/// What chords, and the digits of a file, may take off a radius, and add to a corner in radians.
const RADIUS_KEPT: f64 = 0.97;
const ANGLE_ROUNDING: f64 = 0.005;
/// What the digits of a file's times and speeds may take off a separation.
const SEPARATION_KEPT: f64 = 0.999;
const TIME_ROUNDING: f64 = 1e-6;
/// A forecast is sampled at other places along the same line once that has more waypoints. This
/// is of the time, and of the vehicle's speed.
const TIME_SAMPLING: f64 = 1e-3;
const SPEED_SAMPLING: f64 = 0.01;

/// A way in which a vehicle could not drive its route as asked.
#[derive(Clone, Debug)]
pub enum Breach {
    TightTurns { vehicle: usize, count: usize, tightest: Corner, allowed: f64 },
    Overtime { vehicle: usize, seconds: f64, limit: &'static str, allowed: f64 },
    Current { vehicle: usize, problem: String, place: Option<Place> },
    TooNear { vehicle: usize, other: usize, distance: f64, place: Place, allowed: f64 },
}

#[derive(Clone, Debug)]
pub struct Corner {
    place: Place,
    /// 0 if it is no part of an arc.
    radius: f64,
}

impl Breach {
    pub fn place(&self) -> Option<Place> {
        match self {
            Self::TightTurns { tightest, .. } => Some(tightest.place),
            Self::Current { place, .. } => *place,
            Self::TooNear { place, .. } => Some(*place),
            Self::Overtime { .. } => None,
        }
    }
}

impl fmt::Display for Breach {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (Self::TightTurns { vehicle, .. }
        | Self::Overtime { vehicle, .. }
        | Self::TooNear { vehicle, .. }
        | Self::Current { vehicle, .. }) = self;
        match vehicle {
            0 => write!(out, "the route ")?,
            _ => write!(out, "vehicle {vehicle}'s route ")?,
        }
        match self {
            Self::TightTurns { count, tightest: Corner { place, radius }, allowed, .. } => write!(
                out,
                "turns more tightly than the turn radius of {allowed} m at {count} waypoint(s); \
                 the tightest, at {place}, has a radius of {radius:.3} m"
            ),
            Self::Current { problem, .. } => {
                write!(out, "needs more speed than the vehicle has to spare: {problem}")
            }
            Self::TooNear { other, distance, place, allowed, .. } => write!(
                out,
                "comes within {distance:.3} m of vehicle {other} at {place}, and the separation \
                 is {allowed} m"
            ),
            Self::Overtime { seconds, limit, allowed, .. } => {
                write!(out, "takes {seconds:.1} s, which is over the {limit} of {allowed} s")
            }
        }
    }
}

pub fn overtime(site: &Site, settings: &Settings, vehicle: usize, track: &Track) -> Option<Breach> {
    let limits = [("time limit", settings.time_limit), ("endurance", settings.endurance)];
    let limits = limits.into_iter().filter_map(|(name, seconds)| Some((name, seconds?)));
    let (limit, allowed) = limits.min_by(|(_, a), (_, b)| a.total_cmp(b))?;
    let seconds = track.duration(&site.motion);
    let tolerance = if site.motion.sea().is_some() { TIME_SAMPLING } else { TIME_ROUNDING };
    let is_over = seconds > allowed * (1.0 + tolerance);
    is_over.then_some(Breach::Overtime { vehicle, seconds, limit, allowed })
}

/// Fails if the site's forecast does not cover `track`, since its times are then unknown.
pub fn strong_current(
    site: &Site,
    vehicle: usize,
    track: &Track,
) -> Result<Option<Breach>, PlanError> {
    let Some(sea) = site.motion.sea() else { return Ok(None) };
    let voyage = Voyage::of(track, sea);
    voyage.check_known(site, sea)?;
    let is_clearly_over =
        voyage.hardest.is_some_and(|at| at.need > sea.usable_speed() + SPEED_SAMPLING * sea.speed);
    let place = voyage.hardest.map(|hardest| site.frame.place(hardest.place));
    Ok(voyage.too_strong(site, sea).filter(|_| is_clearly_over).map(|problem| Breach::Current {
        vehicle,
        problem,
        place,
    }))
}

/// For each two of `lines`, in the map's frame, that do not keep the separation while both are
/// under way.
pub fn too_near(site: &Site, allowed: f64, lines: &[Timeline]) -> Vec<Breach> {
    let pairs =
        (0..lines.len()).flat_map(|vehicle| (0..vehicle).map(move |other| (vehicle, other)));
    let breach = |(vehicle, other): (usize, usize)| {
        let Encounter { distance, place, .. } = lines[vehicle].nearest_to(&lines[other])?;
        let place = site.frame.place(site.frame.localise(place));
        (distance < SEPARATION_KEPT * allowed).then_some(Breach::TooNear {
            vehicle,
            other,
            distance,
            place,
            allowed,
        })
    };
    pairs.filter_map(breach).collect()
}

pub fn tight_turns(site: &Site, vehicle: usize, track: &Track) -> Option<Breach> {
    let allowed = site.turn_radius;
    let mut points = track.points.clone();
    points.dedup();
    let corners = points.windows(3).filter(|corner| is_too_tight(corner, allowed));
    let tight: Vec<_> = corners.map(|corner| (radius_of(corner, allowed), corner[1])).collect();
    let &(radius, at) = tight.iter().min_by(|(a, _), (b, _)| a.total_cmp(b))?;
    let tightest = Corner { place: site.frame.place(at), radius };
    Some(Breach::TightTurns { vehicle, count: tight.len(), tightest, allowed })
}

/// `corner` is three points.
pub fn is_too_tight(corner: &[Point], turn_radius: f64) -> bool {
    radius_of(corner, turn_radius) < RADIUS_KEPT * turn_radius
}

fn radius_of(corner: &[Point], turn_radius: f64) -> f64 {
    let angle = (turning(corner) - ANGLE_ROUNDING).max(0.0);
    let radius = length(corner) / 4.0 / (angle / 2.0).sin();
    let is_tight = radius <= WIDEST_TIGHT_ARC * turn_radius;
    let coarsest = if is_tight { COARSEST_TIGHT_ARC } else { COARSEST_ARC };
    if angle > coarsest.to_radians() { 0.0 } else { radius }
}

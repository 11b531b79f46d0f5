//! Laps along the outline and round obstacles. They are driven first, and the backend then covers
//! what they leave, as if that were all the area.

mod inside;
mod lines;
mod order;
mod rounding;

pub use inside::Inside;

use crate::PlanError;
use crate::geometry::{Point, Segment, Walls, heading, segments, steps};
use crate::optimise::dubins;
use crate::route::Track;
use crate::task::Task;
use crate::world::Site;

/// A step is on its lap within so many sensor radii, and turning radii, and if the cosine of the
/// angle between them is over this.
const ASTRAY: f64 = 0.3;
const ASTRAY_WHEN_TURNING: f64 = 0.3;
const LEAST_ALONG: f64 = 0.7;

pub struct Laps {
    /// One for each vehicle, or none if there is no lap to drive.
    pub lead_ins: Vec<LeadIn>,
    /// How many fit, one inside the other.
    pub fitting: u8,
}

/// A vehicle's way from its home round its share of the laps.
pub struct LeadIn {
    pub track: Track,
    /// Those of its steps that do not just lead to a lap.
    pub laps: Vec<Segment>,
}

impl Laps {
    pub fn new(task: &Task, vehicles: &[Site]) -> Result<Self, PlanError> {
        let levels = lines::levels(task.site, task.settings.laps, task.budget)?;
        let fitting = levels.len() as u8;
        let lines = order::in_order(task.site, levels, task.budget)?;
        if lines.is_empty() {
            return Ok(Self { lead_ins: Vec::new(), fitting });
        }
        let shares = order::shared(task.site, lines, vehicles.len());
        let lead_in = |(site, lines): (&Site, Vec<_>)| LeadIn::new(&Task { site, ..*task }, &lines);
        let lead_ins: Vec<_> =
            vehicles.iter().zip(shares).map(lead_in).collect::<Result<_, _>>()?;
        let is_driven = lead_ins.iter().any(|lead_in| !lead_in.laps.is_empty());
        Ok(if is_driven {
            Self { lead_ins, fitting }
        } else {
            Self { lead_ins: Vec::new(), fitting: 0 }
        })
    }
}

impl LeadIn {
    fn new(task: &Task, lines: &[Vec<Point>]) -> Result<Self, PlanError> {
        let site = task.site;
        let mut lead_in =
            Self { track: Track::from(vec![site.home]).leaving_home(site), laps: Vec::new() };
        if site.turn_radius > 0.0 {
            lead_in.track.extend(dubins::along(task, lines)?);
            lead_in.laps = near(site, &lead_in.track.points, lines);
            return Ok(lead_in);
        }
        for line in lines {
            let lap = site.path_through(line, task.budget)?;
            lead_in.track.go_to(lap[0], site);
            lead_in.laps.extend(steps(&lap));
            lead_in.track.extend(lap);
        }
        Ok(lead_in)
    }

    /// `site` as it is for a vehicle that has driven this.
    pub fn onward(&self, site: &Site) -> Site {
        let mut onward = site.delayed(self.track.departure() + self.track.duration(&site.motion));
        let arriving = steps(&self.track.points).last().map(|last| heading(last.vector()));
        onward.begin_at(self.track.last(), arriving.or(site.heading));
        onward.time_limit =
            site.time_limit.map(|seconds| seconds - self.track.duration(&site.motion));
        onward
    }

    pub fn followed_by(&self, sweep: &Track) -> Track {
        let mut whole = self.track.clone();
        whole.append(sweep);
        whole
    }
}

/// The steps of `course` that keep to `lines`.
fn near(site: &Site, course: &[Point], lines: &[Vec<Point>]) -> Vec<Segment> {
    let lines = Walls::new(lines.iter().flat_map(|line| segments(line)));
    let astray = ASTRAY * site.scale + ASTRAY_WHEN_TURNING * site.turn_radius;
    let is_on_a_line = |step: &Segment| {
        let is_along = |line: &Segment| {
            line.vector().normalize().dot(&step.vector().normalize()) > LEAST_ALONG
        };
        [0.0, 0.5, 1.0].iter().all(|&share| lines.within(step.at(share), astray).any(is_along))
    };
    steps(course).filter(is_on_a_line).collect()
}

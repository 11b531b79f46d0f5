//! Whether a track can be flown in a forecast: the check of the current, as `check` is of the
//! walls.

use super::Track;
use crate::geometry::Point;
use crate::vehicle::{Sea, Stride};
use crate::world::Site;
use crate::{PlanError, Time};

/// How hard a stride counts where the forecast has no data, or has ended: as if it lacked this
/// share of the vehicle's speed.
pub const UNKNOWN_STRAIN: f64 = 0.3;
/// Of the speed, what rounding may add to the speed that a slowed stride takes.
const ROUNDING: f64 = 1e-6;

/// What a track meets on its way.
#[derive(Clone, Default)]
pub struct Voyage {
    /// 0 if it can be flown. Otherwise seconds, each weighted by the share of the speed that it
    /// lacks.
    pub strain: f64,
    /// Where it needs the most of the vehicle's speed.
    pub hardest: Option<SpeedNeed>,
    /// The first place and time that the forecast has no data for.
    unknown: Option<(Point, f64)>,
    /// Metres on which the current is borrowed from farther nodes, and where the first of them is.
    pub borrowed: Option<(f64, Point)>,
    /// Into the plan, at its end.
    pub seconds: f64,
}

#[derive(Clone, Copy)]
pub struct SpeedNeed {
    pub place: Point,
    /// Seconds into the plan.
    time: f64,
    current: f64,
    /// Through the water.
    pub need: f64,
}

impl Voyage {
    pub fn of(track: &Track, sea: &Sea) -> Self {
        let mut voyage = Self { seconds: track.departure(), ..Self::default() };
        for (step, pace) in track.steps() {
            let along = step.vector().normalize();
            for stride in sea.strides(step, voyage.seconds, pace) {
                voyage.add(sea, along, stride, pace > 1.0);
            }
        }
        voyage.strain += UNKNOWN_STRAIN * (voyage.seconds - sea.ends()).max(0.0);
        voyage
    }

    fn add(&mut self, sea: &Sea, along: Point, stride: Stride, is_slowed: bool) {
        let (place, time) = (stride.step.at(0.5), stride.begins + stride.seconds / 2.0);
        self.seconds = stride.begins + stride.seconds;
        if time > sea.ends() {
            return;
        }
        let Some(flow) = stride.flow else {
            self.unknown.get_or_insert((place, time));
            self.strain += UNKNOWN_STRAIN * stride.seconds;
            return;
        };
        if flow.is_borrowed {
            self.borrowed.get_or_insert((0.0, place)).0 += stride.step.length();
        }
        let mut need = Stride::need(along, flow.velocity);
        // To go slower than a strong current that is behind it, a vehicle has to stem it.
        let taken = (stride.step.vector() - stride.drift()).norm() / stride.seconds;
        if is_slowed && taken > sea.speed * (1.0 + ROUNDING) {
            need = taken;
        }
        self.strain += stride.seconds * (need - sea.usable_speed()).max(0.0) / sea.speed;
        if self.hardest.is_none_or(|hardest| need > hardest.need) {
            self.hardest = Some(SpeedNeed { place, time, current: flow.velocity.norm(), need });
        }
    }

    /// Fails unless the forecast has data for all of it.
    pub fn check_known(&self, site: &Site, sea: &Sea) -> Result<(), PlanError> {
        let forecast = &sea.forecast;
        let problem = match (forecast.damage(), self.unknown) {
            (Some(damage), _) => damage.to_owned(),
            (_, Some((place, _))) if !sea.is_on_grid(place) => format!(
                "the route passes {}, which is off the forecast's grid: {forecast}; move the area \
                 and the start onto it, or give a wider forecast",
                site.frame.place(place)
            ),
            (_, Some((place, time))) => format!(
                "the forecast has no current at {}{}, where it has land, a gap or water \
                 shallower than current_depth; {forecast}; keep the route out of there, or give \
                 another forecast",
                site.frame.place(place),
                when(sea, time)
            ),
            // A vehicle that is swept away is only late because it is taken to creep.
            _ if self.seconds > sea.ends() && self.hardest.is_none_or(|at| at.need < sea.speed) => {
                format!(
                    "the route would take about {:.1} h, and outlast the forecast, which ends \
                     {:.1} h after the departure: {forecast}; depart earlier, use more vehicles, \
                     or give a time_limit of at most {:.0} s",
                    self.seconds / 3600.0,
                    sea.ends() / 3600.0,
                    sea.ends().floor()
                )
            }
            _ => return Ok(()),
        };
        Err(PlanError::BeyondForecast(problem))
    }

    /// Where and when the current leaves the vehicle less than its margin, if it does.
    pub fn too_strong(&self, site: &Site, sea: &Sea) -> Option<String> {
        let hardest = self.hardest.filter(|hardest| hardest.need > sea.usable_speed())?;
        Some(format!(
            "the current is {:.2} m/s at {}{}, where holding the line takes {:.3} m/s; the vehicle \
             has {:.3} m/s, after its margin of {:.0} %",
            hardest.current,
            site.frame.place(hardest.place),
            when(sea, hardest.time),
            hardest.need,
            sea.usable_speed(),
            100.0 * sea.margin
        ))
    }
}

/// Nothing for a steady field.
fn when(sea: &Sea, seconds: f64) -> String {
    let time = Time::from_unix_seconds(sea.departure + seconds);
    sea.forecast.span().map_or_else(String::new, |_| format!(", at {time}"))
}

/// Fails if `track` cannot be flown in the site's forecast.
pub fn check_current(site: &Site, track: &Track) -> Result<(), PlanError> {
    let Some(sea) = site.motion.sea() else { return Ok(()) };
    let voyage = Voyage::of(track, sea);
    voyage.check_known(site, sea)?;
    voyage.too_strong(site, sea).map_or(Ok(()), |problem| Err(PlanError::SweptAway(problem)))
}

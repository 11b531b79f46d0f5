//! How far each vehicle of a fleet may go for now.
//!
//! No vehicle keeps its times exactly. So wherever two come near, the one that the timetable has
//! there second is held until the first has really passed. Those rules follow one order in time, so
//! they cannot lock each other, however late anybody runs.

pub mod timetables;

use timetables::{Driver, Rules};

use crate::geometry::Point;
use std::collections::VecDeque;

#[derive(Clone, Default)]
pub struct Traffic {
    /// For each vehicle, those still shut, in the order of its course.
    gates: Vec<VecDeque<Gate>>,
}

/// A pose that a vehicle may not go beyond yet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gate {
    pub pose: usize,
    pub until: Until,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Until {
    /// By the job's clock.
    Time(f64),
    /// Another vehicle has got to a pose, or if it is not heard, it should have by this time.
    Passed { vehicle: usize, pose: usize, time: f64 },
    /// A vehicle that lies in the way has a route again.
    Moved { vehicle: usize },
}

impl Gate {
    pub fn waits_for(&self) -> Option<usize> {
        match self.until {
            Until::Time(_) => None,
            Until::Passed { vehicle, .. } | Until::Moved { vehicle } => Some(vehicle),
        }
    }
}

impl Traffic {
    /// The first gate that is shut at the time `now`. `passed` has the pose that each vehicle has got
    /// to, unless it is not heard.
    pub fn first_shut(
        &mut self,
        vehicle: usize,
        now: f64,
        passed: &[Option<usize>],
    ) -> Option<Gate> {
        let is_open = |gate: &mut Gate| match gate.until {
            Until::Time(time) => now >= time,
            Until::Passed { vehicle, pose, time } => {
                passed[vehicle].map_or(now >= time, |own| own >= pose)
            }
            Until::Moved { .. } => false,
        };
        let gates = self.gates.get_mut(vehicle)?;
        while gates.pop_front_if(is_open).is_some() {}
        gates.front().copied()
    }

    /// The vehicles that lie on the course of `vehicle`.
    pub fn in_the_way_of(&self, vehicle: usize) -> impl Iterator<Item = usize> {
        self.gates.get(vehicle).into_iter().flatten().filter_map(|gate| match gate.until {
            Until::Moved { vehicle } => Some(vehicle),
            Until::Time(_) | Until::Passed { .. } => None,
        })
    }

    /// The same gates, with every time so many `seconds` later.
    pub fn delayed(mut self, seconds: f64) -> Self {
        for gate in self.gates.iter_mut().flatten() {
            if let Until::Time(time) | Until::Passed { time, .. } = &mut gate.until {
                *time += seconds;
            }
        }
        self
    }

    /// Takes `vehicle` out of the timetable.
    pub fn forget(&mut self, vehicle: usize) {
        for (owner, gates) in self.gates.iter_mut().enumerate() {
            gates.retain(|gate| owner != vehicle && gate.waits_for() != Some(vehicle));
        }
    }

    pub fn hold_until(&mut self, driver: &Driver, time: f64) {
        self.add(driver.vehicle, Gate { pose: driver.passed, until: Until::Time(time) });
    }

    /// Stops `driver` well short of the `place` where another lies, if it would come too near that.
    pub fn keep_off(&mut self, driver: &Driver, (other, place): (usize, Point), rules: &Rules) {
        let Driver { vehicle, course, passed, .. } = *driver;
        let away = |pose: usize| (course.poses[pose] - place).norm();
        let too_near = rules.separation.min(away(passed));
        let Some(first) = (passed + 1..course.poses.len()).find(|&pose| away(pose) < too_near)
        else {
            return;
        };
        let pose = (passed..first).rfind(|&pose| away(pose) >= rules.stand_off()).unwrap_or(passed);
        self.add(vehicle, Gate { pose, until: Until::Moved { vehicle: other } });
    }

    fn add(&mut self, vehicle: usize, gate: Gate) {
        if self.gates.len() <= vehicle {
            self.gates.resize(vehicle + 1, VecDeque::new());
        }
        let gates = &mut self.gates[vehicle];
        gates.insert(gates.partition_point(|earlier| earlier.pose <= gate.pose), gate);
    }
}

#[cfg(test)]
mod tests;

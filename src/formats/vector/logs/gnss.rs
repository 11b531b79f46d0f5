//! The two positions that an autopilot logs: its receiver's, and its own estimate.

use super::is_a_fix;
use crate::formats::vector::recording::Recording;
use crate::formats::vector::{Feature, Moment};
use std::collections::{BTreeMap, BTreeSet};

/// Degrees are logged as whole numbers of so many to one.
const PARTS_OF_A_DEGREE: f64 = 1e7;
/// 0 stands for no receiver, and 1 for no fix.
const LEAST_FIX_TYPE: u8 = 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Estimate,
    Receiver,
}

/// Vehicles go by their MAVLink system numbers. Places are longitude and latitude as they are logged.
pub struct Positions {
    recording: Recording<(u32, Source)>,
    /// For each vehicle that has had a fix, its receivers that have one now.
    fixed: BTreeMap<u32, BTreeSet<u8>>,
}

impl Positions {
    pub fn new() -> Self {
        Self { recording: Recording::new(), fixed: BTreeMap::new() }
    }

    /// An estimate goes on when its fix is lost, but is then only a guess. A vehicle that has never
    /// had a fix finds its place in some other way.
    pub fn add_estimate(&mut self, vehicle: u32, place: [f64; 2], time: f64) -> Result<(), String> {
        match self.fixed.get(&vehicle).is_some_and(BTreeSet::is_empty) {
            true => Ok(()),
            false => self.add((vehicle, Source::Estimate), place, time),
        }
    }

    pub fn add_fix(
        &mut self,
        (vehicle, receiver): (u32, u8),
        fix_type: u8,
        place: [f64; 2],
        time: f64,
    ) -> Result<(), String> {
        if fix_type < LEAST_FIX_TYPE {
            self.fixed.entry(vehicle).and_modify(|fixed| fixed.retain(|&own| own != receiver));
            return Ok(());
        }
        let fixed = self.fixed.entry(vehicle).or_default();
        fixed.insert(receiver);
        match fixed.first() == Some(&receiver) {
            true => self.add((vehicle, Source::Receiver), place, time),
            false => Ok(()),
        }
    }

    fn add(&mut self, key: (u32, Source), place: [f64; 2], time: f64) -> Result<(), String> {
        let place = place.map(|parts| parts / PARTS_OF_A_DEGREE);
        if is_a_fix(place) {
            self.recording.add(key, place, Moment::at(Some(time)))
        } else {
            Ok(())
        }
    }

    /// For each vehicle that `is_wanted` accepts, its estimates, or if it has none, its fixes.
    pub fn finish(self, is_wanted: impl Fn(u32) -> bool) -> Result<Vec<(u32, Feature)>, String> {
        let keys: BTreeSet<_> = self.recording.counts().map(|(&key, _)| key).collect();
        let tracks = self.recording.finish(|&(vehicle, source)| {
            let is_best =
                source == Source::Estimate || !keys.contains(&(vehicle, Source::Estimate));
            is_best && is_wanted(vehicle)
        })?;
        Ok(tracks.into_iter().map(|((vehicle, _), track)| (vehicle, track)).collect())
    }
}

//! What the vehicles have really covered: recorded, published and saved.

use super::messages::pose_message;
use super::{Clock, Log, latched};
use crate::formats::FileError;
use crate::geometry::Point;
use crate::tracking::covered::covered_cells;
use crate::tracking::record::Record;
use crate::tracking::recorder::{Recorder, RecorderSettings};
use crate::tracking::state_file::{self, FleetRegistry, Saved};
use crate::{Driven, Settings, World};
use futures::FutureExt;
use r2r::Publisher;
use r2r::nav_msgs::msg::{MapMetaData, OccupancyGrid};
use r2r::std_msgs::msg::Header;
use std::path::PathBuf;
use tokio::task::JoinHandle;

pub struct Coverage {
    pub recorder: Recorder,
    /// The record's frame; empty while the record is.
    frame: String,
    /// It is saved with the record.
    fleet: FleetRegistry,
    /// `None` if there is none, or it is damaged and must be left alone.
    file: Option<PathBuf>,
    /// Why coverage is not being kept.
    fault: Option<String>,
    /// Why poses cannot be brought into the record's frame, while they cannot.
    unplaced: Option<String>,
    saved: u64,
    published: Option<u64>,
    work: Option<JoinHandle<Result<u64, FileError>>>,
    grids: Publisher<OccupancyGrid>,
    clock: Clock,
    log: Log,
}

impl Coverage {
    pub fn new(node: &mut r2r::Node, state_file: &str) -> r2r::Result<Self> {
        let (log, file) =
            (Log::of(node), Some(PathBuf::from(state_file)).filter(|_| !state_file.is_empty()));
        let loaded =
            file.as_deref().map_or(Ok(None), state_file::read).map_err(|error| error.to_string());
        let fault = loaded.as_ref().err().inspect(|fault| log.error(fault)).cloned();
        let Saved { frame, tracks, fleet } = loaded.ok().flatten().unwrap_or_default();
        Ok(Self {
            recorder: Recorder::new(Record::from_tracks(tracks)),
            frame,
            fleet,
            file: file.filter(|_| fault.is_none()),
            fault,
            unplaced: None,
            saved: 0,
            published: None,
            work: None,
            grids: node.create_publisher("covered", latched())?,
            clock: Clock::of(node),
            log,
        })
    }

    /// The frame to give positions in, if some have been recorded.
    pub fn frame(&self) -> Option<&str> {
        Some(self.frame.as_str()).filter(|frame| !frame.is_empty())
    }

    /// Why coverage is not being recorded or kept.
    pub fn fault(&self) -> Option<&String> {
        self.unplaced.as_ref().or(self.fault.as_ref())
    }

    pub fn note_unplaced(&mut self, why: Option<String>) {
        if let Some(why) = why.as_ref().filter(|_| self.unplaced.is_none()) {
            self.log.error(why);
        }
        self.unplaced = why;
    }

    pub fn fleet(&self) -> &FleetRegistry {
        &self.fleet
    }

    /// Makes `change` to the registry, on which `vehicle` is from now on.
    pub fn enrol(&mut self, vehicle: usize, change: impl FnOnce(&mut FleetRegistry)) {
        let before = self.fleet.clone();
        self.fleet.vehicles = self.fleet.vehicles.max(vehicle as u8 + 1);
        change(&mut self.fleet);
        self.recorder.record.revision += u64::from(self.fleet != before);
    }

    pub fn visit(
        &mut self,
        vehicle: usize,
        frame: &str,
        position: Point,
        recording: Option<RecorderSettings>,
    ) {
        if vehicle >= usize::from(self.fleet.vehicles).max(1) {
            self.enrol(vehicle, |_| {});
        }
        frame.clone_into(&mut self.frame);
        let was_sparse = self.recorder.sparse_step().is_some();
        self.recorder.visit(vehicle, position, recording);
        if let Some(warning) = self.sparse_warning().filter(|_| !was_sparse) {
            self.log.warn(warning);
        }
    }

    pub fn sparse_warning(&self) -> Option<String> {
        self.recorder.sparse_step().map(|step| {
            format!("poses come {step:.2} m apart, so coverage is recorded as dots; raise jump_distance above that")
        })
    }

    /// Why the record may hold less than the vehicle has seen.
    pub fn warnings(&self) -> Vec<String> {
        let paused = self
            .recorder
            .is_paused()
            .then(|| "recording is paused; call pause_recording with false".into());
        [self.fault().cloned(), self.sparse_warning(), paused].into_iter().flatten().collect()
    }

    pub fn record(&self) -> &Record {
        &self.recorder.record
    }

    pub fn reset(&mut self) {
        self.frame.clear();
        self.unplaced = None;
        self.recorder.clear();
    }

    pub fn map_changed(&mut self) {
        self.published = None;
    }

    /// Saves and publishes what has changed, off the event loop, unless that is still being done.
    pub fn flush(&mut self, map: Option<(World, &str)>, settings: Settings) {
        if let Some(work) = &mut self.work {
            let Some(outcome) = work.now_or_never() else { return };
            self.work = None;
            self.note(outcome.unwrap_or(Ok(self.saved)));
        }
        let revision = self.record().revision;
        let file = self.file.clone().filter(|_| self.saved != revision);
        let map = map.filter(|(_, frame)| {
            self.published != Some(revision) && self.frame().is_none_or(|own| own == *frame)
        });
        if file.is_none() && map.is_none() {
            return;
        }
        self.published = map.as_ref().map(|_| revision).or(self.published);
        let map = map.map(|(world, frame)| {
            (world, Header { stamp: self.clock.now(), frame_id: frame.into() })
        });
        let (frame, tracks, grids, log) =
            (self.frame.clone(), self.record().tracks(), self.grids.clone(), self.log.clone());
        let fleet = self.fleet.clone();
        self.work = Some(tokio::task::spawn_blocking(move || {
            if let Some(grid) =
                map.and_then(|(world, header)| covered(&world, &tracks, &settings, header))
            {
                log.if_unsent("the covered grid", grids.publish(&grid));
            }
            let saved = Saved { frame, tracks, fleet };
            file.map_or(Ok(()), |file| state_file::write(&file, saved)).map(|()| revision)
        }));
    }

    fn note(&mut self, outcome: Result<u64, FileError>) {
        let fault =
            outcome.map(|revision| self.saved = revision).err().map(|error| error.to_string());
        if self.file.is_some() && fault != self.fault {
            fault.iter().for_each(|fault| self.log.error(fault));
            self.fault = fault;
        }
    }

    pub async fn save_finally(&mut self) {
        for _ in 0..2 {
            self.flush(None, Settings::default());
            if let Some(work) = self.work.take() {
                let outcome = work.await.unwrap_or(Ok(self.saved));
                self.note(outcome);
            }
        }
    }
}

fn covered(
    world: &World,
    tracks: &[Driven],
    settings: &Settings,
    header: Header,
) -> Option<OccupancyGrid> {
    let (map, data) = covered_cells(world, tracks, settings)?;
    let info = MapMetaData {
        map_load_time: header.stamp.clone(),
        resolution: map.resolution() as f32,
        width: map.width() as u32,
        height: map.height() as u32,
        origin: pose_message(map.origin()),
    };
    Some(OccupancyGrid { header, info, data })
}

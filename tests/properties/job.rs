//! Draws a job. No option depends on another, unless the planner's documented rules tie them.

use crate::support::command::Folder;
use crate::support::floor::Floor;
use crate::support::scenes::{SIZE, Scene, anywhere};
use crate::support::{self, oracle, rectangle, sea};
use coverage_planner::formats::{read_currents, read_depths};
use coverage_planner::{
    Backend, Ending, Plan, PlanError, Polygon, Progress, Request, Sensor, Settings, Split, Time,
    Vertical, plan,
};
use fastrand::Rng;
use std::fmt;

/// In the scene's units.
pub const LEAST_DEPTH: f64 = 0.4;

#[derive(Clone)]
pub struct Job {
    pub scene: Scene,
    pub floor: Option<Floor>,
    /// It is flown in `sea::tide`.
    pub has_forecast: bool,
    /// In the scene's frame.
    pub start: [f64; 2],
    pub area: Option<Polygon>,
    pub request: Request,
}

/// A number from `least` to `most`, in one draw of `every`.
fn sometimes(random: &mut Rng, every: u8, least: f64, most: f64) -> Option<f64> {
    let number = least + (most - least) * random.f64();
    (random.u8(..every) == 0).then_some(number)
}

impl Job {
    pub fn random(seed: u64) -> Option<Self> {
        let random = &mut Rng::with_seed(seed);
        let mut scene = Scene::random(random);
        let floor = (random.u8(..8) == 0).then(|| rolling_floor(random));
        let has_forecast = random.u8(..10) == 0 && cfg!(feature = "gis");
        if has_forecast {
            // The forecast is some kilometres across, and lasts four days.
            (scene.scale, scene.origin) = (300.0, [-1800.0, -1300.0]);
        }
        if floor.is_some() {
            // A depth file lies north up, and no sea is deeper than 11 km.
            (scene.yaw, scene.scale) = (0.0, scene.scale.min(300.0));
            // One that lies within a few units of (0, 0) would be taken to be in degrees.
            scene.origin[1] -= 200.0;
        }
        let [x, y] = anywhere(random);
        let area = (random.u8(..5) == 0).then(|| rectangle(x - 3.0, y - 3.0, x + 3.0, y + 3.0));
        let request = Request::default();
        let mut job = Self { scene, floor, has_forecast, start: [0.0; 2], area, request };

        let radius = 0.5 + 1.1 * random.f64();
        let clearance = [0.0, 0.125, 0.7 * radius * random.f64(), 0.3][random.usize(..4)];
        let free = job.free().free;
        let mut safe_place = || {
            let mut places = (0..100).map(|_| anywhere(random));
            places.find(|&place| oracle::clearance(&free, &[place]) > clearance)
        };
        let (start, end) = (safe_place()?, job.scene.to_map(safe_place()?));
        let (scale, backend) = (job.scene.scale, *random.choice(Backend::ALL)?);
        job.start = start;
        job.request =
            support::request(backend, job.scene.to_map(start), radius * scale, clearance * scale);
        job.request.ending = [Ending::Closed, Ending::Open, Ending::At(end)][random.usize(..3)];
        job.request.areas.extend(job.area.iter().map(|area| job.scene.placed(area)));
        job.draw_sensor(random);
        job.draw_vehicle(random);
        job.draw_limits(random);
        Some(job)
    }

    fn draw_sensor(&mut self, random: &mut Rng) {
        let (settings, scale) = (&mut self.request.settings, self.scene.scale);
        let run_in = sometimes(random, 2, 0.0, 0.6 * scale).unwrap_or(0.0);
        match random.u8(..8) {
            _ if self.floor.is_some() => {
                (settings.sensor, settings.run_in) = (Sensor::Multibeam, run_in);
                settings.fan_angle = 90.0 + 35.0 * random.f64();
                (settings.min_depth, settings.vertical) = (LEAST_DEPTH * scale, Vertical::Down);
            }
            0 => {
                (settings.sensor, settings.run_in) = (Sensor::SideScan, run_in);
                settings.nadir_gap = 0.45 * settings.sensor_radius * random.f64();
            }
            1 => settings.line_of_sight = true,
            _ => {}
        }
        settings.passes = sometimes(random, 10, 2.0, 3.3).unwrap_or(1.0) as u8;
        settings.overlap = sometimes(random, 8, 0.0, 20.0).unwrap_or(0.0);
        settings.cross_lines = sometimes(random, 8, 1.0, 3.0).unwrap_or(0.0) as u8;
        settings.laps = sometimes(random, 5, 1.0, 3.0).unwrap_or(0.0) as u8;
        settings.angle = sometimes(random, 8, 0.0, 180.0);
        settings.coverage = [Settings::AUTO, 99.5, 99.5, 97.0][random.usize(..4)];
        if !self.has_plain_disc() && self.has_lattice() {
            self.request.settings.backend = Backend::Tsp;
        }
    }

    fn draw_vehicle(&mut self, random: &mut Rng) {
        let (settings, scale) = (&mut self.request.settings, self.scene.scale);
        settings.turn_radius = sometimes(random, 3, 0.2 * scale, 1.2 * scale).unwrap_or(0.0);
        if let Some(yaw) = sometimes(random, 3, -3.0, 3.0) {
            self.request.start = self.request.start.map(|start| start.facing(yaw));
        }
        let straying = sometimes(random, 6, 0.0, 0.2 * settings.sensor_radius);
        // The drawn clearance is what the route keeps, so the tracking error is a part of it.
        settings.tracking_error = straying.unwrap_or(0.0).min(settings.clearance);
        settings.clearance -= settings.tracking_error;
        if self.has_forecast {
            settings.departure = Time::parse(&format!("2026-06-01T{:02}:00Z", random.u8(..12)));
            settings.latest_departure =
                Time::parse("2026-06-01T18:00Z").filter(|_| random.u8(..4) == 0);
        } else {
            [settings.current_east, settings.current_north] =
                [(); 2].map(|()| sometimes(random, 5, -0.55, 0.55).unwrap_or(0.0));
        }
    }

    fn draw_limits(&mut self, random: &mut Rng) {
        let (settings, scale) = (&mut self.request.settings, self.scene.scale);
        let mut scaled = |every, least, most| sometimes(random, every, least * scale, most * scale);
        settings.time_limit = scaled(5, 10.0, 120.0);
        settings.endurance = scaled(6, 30.0, 100.0).filter(|_| self.request.ending != Ending::Open);
        settings.turnaround = scaled(2, 0.0, 10.0).unwrap_or(0.0);
        settings.separation = scaled(2, 0.2, 2.0).unwrap_or(0.0);
        settings.lateness = scaled(3, 0.1, 3.0).filter(|_| settings.separation > 0.0);
        settings.min_speed = sometimes(random, 3, -0.3, 1.0).map(|speed| speed.max(0.0));
        settings.vehicles = sometimes(random, 4, 2.0, 5.0).unwrap_or(1.0) as u8;
        settings.split = *random.choice(Split::ALL).unwrap();
    }

    pub fn settings(&self) -> &Settings {
        &self.request.settings
    }

    /// So many `metres`, in the scene's units.
    pub fn units(&self, metres: f64) -> f64 {
        metres / self.scene.scale
    }

    /// What the route keeps, in the scene's units.
    pub fn clearance(&self) -> f64 {
        self.units(self.settings().clearance + self.settings().tracking_error)
    }

    pub fn has_plain_disc(&self) -> bool {
        let settings = self.settings();
        settings.sensor == Sensor::Disc && !settings.line_of_sight && settings.passes == 1
    }

    pub fn has_lattice(&self) -> bool {
        matches!(self.settings().backend, Backend::Mst | Backend::MstHex)
    }

    /// The scene, with its shallows as holes.
    pub fn free(&self) -> Scene {
        let mut scene = self.scene.clone();
        scene.free.holes.extend(self.floor.iter().flat_map(|floor| floor.water(LEAST_DEPTH).holes));
        scene
    }

    pub fn plan(&self) -> Result<Plan, PlanError> {
        let (mut world, folder, scale) = (self.scene.world(), Folder::new(), self.scene.scale);
        if self.has_forecast {
            let file = folder.write("sea.nc", sea::forecast(sea::tide));
            world = read_currents(file, &world.with_georeference(sea::earth()), &self.request)
                .unwrap()
                .content;
        }
        if let Some(floor) = &self.floor {
            let on_the_map = Floor { cell: floor.cell * scale, ..floor.clone() };
            let file = folder.write("floor.asc", on_the_map.ascii(self.scene.origin, scale));
            world = read_depths(file, &world, &self.request).unwrap().content;
        }
        plan(&world, &self.request, &Progress::new())
    }
}

impl fmt::Display for Job {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Request { start, ending, settings, .. } = &self.request;
        write!(
            out,
            "scale {}, {start:?}, {ending:?}, {:?}, {settings:?}",
            self.scene.scale, self.area
        )
    }
}

/// With shoals, and cells that have no depth.
fn rolling_floor(random: &mut Rng) -> Floor {
    let [mean, east, north, phase] = [(); 4].map(|()| random.f64());
    let depth = |[x, y]: [f64; 2]| {
        0.65 + 0.5 * mean + 0.4 * (0.6 * (east * x + north * y) + 6.0 * phase).sin()
    };
    let mut floor = Floor::new(SIZE.map(|side| side as usize * 2), 0.5, depth);
    for _ in 0..random.u8(..3) {
        let cell = random.usize(..floor.depths.len());
        floor.depths[cell] = f64::NAN;
    }
    floor
}

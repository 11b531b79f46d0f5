//! The time and memory that scoring a long log takes: `cargo bench --bench logs`. It needs 1 GB of
//! disk, and fails if a log takes over 200 MB, or ten times the fixes over twelve times as long.
#![allow(clippy::unwrap_used)]

#[path = "../tests/support/logs.rs"]
mod logs;

use coverage_planner::Georeference;
use std::fs::File;
use std::io::BufWriter;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

const LOGS: [&str; 6] = ["log.mcap", "log.BIN", "log.tlog", "log.nmea", "log.nc", "log.dba"];
const LARGEST_BYTES: u64 = 1_000_000_000;
const MOST_MEGABYTES: f64 = 200.0;
const MOST_GROWTH: f64 = 12.0;

/// Lanes to and fro over 1 km square, with a wobble, at 50 fixes a second. Gives its bytes.
fn write(path: &Path, count: usize) -> u64 {
    let name = path.to_str().unwrap();
    let earth = Georeference::new([10.0, 56.0]).unwrap();
    let ([west, south], [east, north]) = (earth.to_degrees([0.0; 2]), earth.to_degrees([1e3; 2]));
    let fix = move |fix: usize| {
        let seconds = fix as f64 / 50.0;
        let to_and_fro = |period: f64| 0.02 + 0.96 * (2.0 * (seconds / period).fract() - 1.0).abs();
        let [x, y] = [to_and_fro(1e3), to_and_fro(1e5) + 1e-3 * (seconds / 7.0).sin()];
        let place = match name.ends_with("mcap") {
            true => [1e3 * x, 1e3 * y],
            false => [west + x * (east - west), south + y * (north - south)],
        };
        (1.78e9 + seconds, place)
    };
    logs::write(name, BufWriter::new(File::create(path).unwrap()), (0..count).map(fix));
    path.metadata().unwrap().len()
}

/// Seconds, and megabytes at the peak.
fn score(map: &Path, log: &Path) -> (f64, f64) {
    let began = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_coverage-planner"));
    command.arg("score").args([map, log]).args(["--origin=10,56", "--radius=10"]);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut peak = 0.0_f64;
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak = line.map_or(peak, |line| line.trim().trim_end_matches(" kB").parse().unwrap());
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success(), "{} is refused", log.display());
    (began.elapsed().as_secs_f64(), peak / 1e3)
}

fn main() -> ExitCode {
    let folder = tempfile::tempdir().unwrap();
    let map = folder.path().join("sea.wkt");
    std::fs::write(&map, "POLYGON ((0 0, 1000 0, 1000 1000, 0 1000, 0 0))").unwrap();
    let mut is_within = true;
    for name in LOGS {
        const TRIAL: u64 = 100_000;
        let path = folder.path().join(name);
        let most = (LARGEST_BYTES * TRIAL / write(&path, TRIAL as usize)) as usize;
        let [tenth, whole] = [most / 10, most].map(|count| {
            let (bytes, (seconds, megabytes)) = (write(&path, count), score(&map, &path));
            println!(
                "{name:9}{count:9} fixes {:5} MB of file {seconds:6.2} s {megabytes:4.0} MB",
                bytes / 1_000_000
            );
            is_within &= megabytes <= MOST_MEGABYTES;
            seconds
        });
        is_within &= whole <= MOST_GROWTH * tenth;
        std::fs::remove_file(path).unwrap();
    }
    if is_within { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

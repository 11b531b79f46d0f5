//! The time and memory that reading a coastline takes: `cargo bench --bench loading`.
//! Each file is read by a process of its own, so that the peak of memory is that file's.

use coverage_planner::Georeference;
use coverage_planner::formats::read_map;
use std::error::Error;
use std::f64::consts::TAU;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

type Outcome<T> = Result<T, Box<dyn Error>>;
const READ_ONE: &str = "--read";

/// A closed shore in metres, with bays of every size down to a few corners, which lie about 2 m apart.
fn shore(corners: u32) -> Vec<[f64; 2]> {
    let radius = f64::from(corners) / 10.0;
    let corner = |index: u32| {
        let angle = TAU * f64::from(index % corners) / f64::from(corners);
        let bays = (1..)
            .map(|power| 3_f64.powi(power))
            .take_while(|bays| *bays < f64::from(corners) / 6.0);
        let reach =
            radius * (1.0 + bays.map(|bays| (bays * angle + bays).sin() / bays).sum::<f64>());
        [reach * angle.cos(), reach * angle.sin()]
    };
    (0..=corners).map(corner).collect()
}

fn spelt(points: &[[f64; 2]], within: &str, between: &str) -> String {
    points.iter().map(|[x, y]| format!("{x:.8}{within}{y:.8}")).collect::<Vec<_>>().join(between)
}

fn write_samples(folder: &Path, corners: u32) -> Outcome<[&'static str; 5]> {
    let (metres, earth) = (shore(corners), Georeference::new([9.0, 54.0])?);
    let degrees: Vec<_> = metres.iter().map(|&at| earth.to_degrees(at)).collect();
    let grid: Vec<_> = metres.iter().map(|[x, y]| [x + 5e5, y + 6e6]).collect();
    let files = [
        ("metres.wkt", format!("POLYGON (({}))", spelt(&metres, " ", ","))),
        ("utm.wkt", format!("SRID=32632;POLYGON (({}))", spelt(&grid, " ", ","))),
        (
            "wgs84.geojson",
            format!(
                r#"{{"type": "Polygon", "coordinates": [[[{}]]]}}"#,
                spelt(&degrees, ",", "],[")
            ),
        ),
        (
            "wgs84.kml",
            format!(
                "<kml><Polygon><coordinates>{}</coordinates></Polygon></kml>",
                spelt(&degrees, ",", " ")
            ),
        ),
        ("wgs84.csv", format!("lon,lat\n{}", spelt(&degrees, ",", "\n"))),
    ];
    files.iter().try_for_each(|(name, text)| std::fs::write(folder.join(name), text))?;
    Ok(files.map(|(name, _)| name))
}

fn read_one(path: &str) -> Outcome<()> {
    let began = Instant::now();
    read_map(path)?;
    let (seconds, status) =
        (began.elapsed().as_secs_f64(), std::fs::read_to_string("/proc/self/status")?);
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no peak of memory")?;
    let kilobytes: f64 = peak.trim().trim_end_matches(" kB").parse()?;
    println!("{seconds:7.3} s {:6.0} MB", kilobytes / 1e3);
    Ok(())
}

fn main() -> Outcome<()> {
    if let [_, flag, path] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == READ_ONE
    {
        return read_one(path);
    }
    let folder = tempfile::tempdir()?;
    for corners in [10_000, 100_000, 1_000_000] {
        for name in write_samples(folder.path(), corners)? {
            let run = Command::new(std::env::current_exe()?)
                .arg(READ_ONE)
                .arg(folder.path().join(name))
                .output()?;
            if !run.status.success() {
                return Err(String::from_utf8_lossy(&run.stderr).into());
            }
            print!("{corners:>9} corners {name:<14} {}", String::from_utf8_lossy(&run.stdout));
        }
    }
    Ok(())
}

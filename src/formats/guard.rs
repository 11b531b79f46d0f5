//! Finds, before planning, the outputs that cannot be written or would destroy an input.

use super::mission::{is_ours, slocum_number};
use super::vector::{Selection, sidecar};
use super::{FileError, chart, extension, folder_of, format_of, is_grid, map_server};
use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// What a Shapefile or a chart may have beside it.
const SIDECARS: [&str; 4] = ["prj", "shx", "dbf", "cpg"];

pub fn is_mission(path: &Path) -> bool {
    matches!(format_of(path).as_str(), "plan" | "waypoints" | "ma" | "targets" | "bhv")
}

/// The extension with its dot, if there is one.
pub fn ending_of(path: &Path) -> String {
    path.extension().map_or_else(String::new, |_| format!(".{}", extension(path)))
}

/// A mission's parts take names that the user did not give, and may have another use for.
pub fn check_no_strangers(mission: &Path, files: &[PathBuf]) -> Result<(), FileError> {
    let stem = mission.file_stem().unwrap_or_default().to_string_lossy();
    let is_a_stranger =
        |file: &&PathBuf| *file != mission && file.exists() && !is_ours(file, &stem);
    files.iter().find(is_a_stranger).map_or(Ok(()), |file| Err(in_the_way(mission, file)))
}

/// A map's image takes a name that the user did not give.
pub fn check_no_other_image(map: &Path) -> Result<(), FileError> {
    let image = map.with_extension("pgm");
    let is_drawn_on = |own: &PathBuf| {
        map_server::is_ours(own)
            && map_server::image_of(own).is_some_and(|own| own.file_name() == image.file_name())
    };
    let is_its_own =
        || ["yaml", "yml"].map(|ending| map.with_extension(ending)).iter().any(is_drawn_on);
    match is_grid(map) && image.exists() && !is_its_own() {
        true => Err(in_the_way(map, &image)),
        false => Ok(()),
    }
}

fn in_the_way(output: &Path, file: &Path) -> FileError {
    let problem = "which is no part of it; move that, or give another name";
    FileError::new(output, format!("would overwrite {}, {problem}", file.display()))
}

/// Whether `file` is a Slocum's list that was written as a part of the mission `stem`.
fn continues(stem: &str, file: &Path) -> bool {
    let is_later = slocum_number(stem)
        .zip(slocum_number(&file.file_stem().unwrap_or_default().to_string_lossy()))
        .is_some_and(|(first, own)| own > first);
    is_later && extension(file) == "ma" && is_ours(file, stem)
}

pub fn check_writable(path: &Path) -> Result<(), FileError> {
    let fault = |problem: &str| Err(FileError::new(path, problem));
    if !folder_of(path).is_dir() {
        return fault("its folder does not exist; create the folder first");
    }
    match std::fs::metadata(path) {
        Ok(about) if !about.is_file() => {
            return fault("is a folder or a device; give the name of a file");
        }
        Ok(about) if about.permissions().readonly() => {
            return fault("is read-only; give another name, or allow writing to it");
        }
        Err(error) if error.kind() != ErrorKind::NotFound => {
            return fault(&format!("cannot be written ({error}); give another name"));
        }
        _ => {}
    }
    match tempfile::NamedTempFile::new_in(folder_of(path)) {
        Ok(_) => Ok(()),
        Err(error) => fault(&format!("cannot be written ({}); give another folder", error.kind())),
    }
}

/// Fails if writing `output` could replace one of `inputs`, or a file that one of those draws on.
pub fn check_spares(output: &Path, inputs: &[PathBuf]) -> Result<(), FileError> {
    let read: Vec<_> =
        inputs.iter().flat_map(|input| files_behind(input)).filter(|file| file.is_file()).collect();
    for written in files_written(output) {
        if written.exists() {
            check_writable(&written)?;
        }
        if let Some(input) =
            read.iter().find(|input| same_file::is_same_file(&written, input).unwrap_or(false))
        {
            let problem = format!(
                "would overwrite {}, which is an input; give another name",
                input.display()
            );
            return Err(FileError::new(output, problem));
        }
    }
    Ok(())
}

fn files_behind(input: &Path) -> Vec<PathBuf> {
    let file = Selection::of(input).file;
    let mut files: Vec<_> = SIDECARS.iter().filter_map(|ending| sidecar(&file, ending)).collect();
    files.extend(chart::world_file(&file));
    files.extend(is_grid(&file).then(|| map_server::image_of(&file)).flatten());
    files.push(file);
    files
}

fn files_written(output: &Path) -> Vec<PathBuf> {
    let mut files = numbered_missions(output);
    files.extend(is_grid(output).then(|| output.with_extension("pgm")));
    files.push(output.into());
    files
}

/// The files there are that `mission` becomes for a fleet, trips or parts, such as
/// `a_2_trip3_part1.plan`.
pub fn numbered_missions(mission: &Path) -> Vec<PathBuf> {
    let stem = mission.file_stem().unwrap_or_default().to_string_lossy();
    let ending = ending_of(mission);
    let is_numbered = |name: &str| {
        let suffix = name.strip_prefix(&*stem)?.strip_suffix(&ending)?.strip_prefix('_')?;
        let is_number =
            |text: &str| !text.is_empty() && text.bytes().all(|mark| mark.is_ascii_digit());
        let mut words = suffix.split('_').peekable();
        // No fleet is larger, and a date is.
        words.next_if(|word| word.parse::<u8>().is_ok_and(|vehicle| vehicle.to_string() == *word));
        for counted in ["trip", "part"] {
            words.next_if(|word| word.strip_prefix(counted).is_some_and(is_number));
        }
        Some(words.next().is_none())
    };
    let entries = is_mission(mission).then(|| std::fs::read_dir(folder_of(mission)).ok()).flatten();
    let names = entries.into_iter().flatten().flatten().map(|entry| entry.file_name());
    let is_a_part = |name: &OsString| {
        is_numbered(&name.to_string_lossy()) == Some(true)
            || ending == ".ma" && continues(&stem, &mission.with_file_name(name))
    };
    let mut files: Vec<_> =
        names.filter(is_a_part).map(|name| mission.with_file_name(name)).collect();
    files.sort();
    files
}

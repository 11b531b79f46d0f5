//! Joins the files that a mission was split into.

use super::mission::part_in;
use super::{Expected, FileError, Loaded, Map, is_mission, text};
use crate::geometry::Point;
use crate::route::Trace;
use std::path::Path;

/// Metres. Each end of a closed route is rounded to minutes by itself.
const ROUNDING: f64 = 0.3;

impl Map {
    /// The lines of several files. One that begins where an open one ended continues it.
    pub fn joined_routes(
        &self,
        paths: &[&Path],
        expected: Expected,
    ) -> Result<Loaded<Vec<Trace>>, FileError> {
        let mut all = Loaded { content: Vec::<Trace>::new(), warnings: Vec::new() };
        for path in paths {
            let Loaded { content: mut lines, warnings } = self.routes(path, expected)?;
            if let Some(earlier) = all.content.last_mut()
                && let Some(joint) = joint(&earlier.points, &lines[0].points)
            {
                earlier.continue_with(lines.remove(0), joint);
            }
            // A mission's times count from its own launch, which for a later trip is not known.
            if is_mission(path) && text::name_of(path).contains("_trip") {
                lines.iter_mut().for_each(|line| line.times = None);
            }
            all.content.extend(lines);
            all.warnings.extend(warnings.into_iter().chain(missing_parts(path, paths.len())));
        }
        Ok(all)
    }
}

/// The point at which `later` takes over from `earlier`. Its first may be the whole mission's home.
fn joint(earlier: &[Point], later: &[Point]) -> Option<usize> {
    let end = earlier[earlier.len() - 1];
    let joint = usize::from(later[0] == earlier[0]);
    ((end - earlier[0]).norm() > ROUNDING && later.get(joint) == Some(&end)).then_some(joint)
}

/// A warning, if `path` says that it is one of more parts than were `given`.
fn missing_parts(path: &Path, given: usize) -> Option<String> {
    let text = is_mission(path).then(|| std::fs::read_to_string(path).ok())??;
    let [part, parts] = part_in(&text).filter(|&[_, parts]| parts > given)?;
    let advice = "give all of them, in order, for the whole route";
    Some(format!("{}: is part {part} of {parts}; {advice}", text::name_of(path)))
}

//! Joins the files that a mission was split into.

use super::mission::part_in;
use super::{Expected, FileError, Loaded, Map, is_mission};
use crate::geometry::Point;
use std::path::Path;

/// Metres. Each end of a closed route is rounded to minutes by itself.
const ROUNDING: f64 = 0.3;

impl Map {
    /// The lines of several files. One that begins where an open one ended continues it.
    pub fn joined_routes(
        &self,
        paths: &[&Path],
        expected: Expected,
    ) -> Result<Loaded<Vec<Vec<Point>>>, FileError> {
        let mut all = Loaded { content: Vec::<Vec<Point>>::new(), warnings: Vec::new() };
        for path in paths {
            let Loaded { content: mut lines, warnings } = self.routes(path, expected)?;
            if let Some(earlier) =
                all.content.last_mut().filter(|earlier| leads_on(earlier, &lines[0]))
            {
                earlier.extend(&lines.remove(0)[1..]);
            }
            all.content.extend(lines);
            all.warnings.extend(warnings.into_iter().chain(missing_parts(path, paths.len())));
        }
        Ok(all)
    }
}

fn leads_on(earlier: &[Point], later: &[Point]) -> bool {
    let end = earlier[earlier.len() - 1];
    (end - earlier[0]).norm() > ROUNDING && end == later[0]
}

/// A warning, if `path` says that it is one of more parts than were `given`.
fn missing_parts(path: &Path, given: usize) -> Option<String> {
    let text = is_mission(path).then(|| std::fs::read_to_string(path).ok())??;
    let [part, parts] = part_in(&text).filter(|&[_, parts]| parts > given)?;
    let advice = "give all of them, in order, for the whole route";
    Some(format!("{}: is part {part} of {parts}; {advice}", path.display()))
}

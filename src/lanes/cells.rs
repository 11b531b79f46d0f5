//! Whether the ground is open enough for plain lanes.

use super::boustrophedon::Cell;
use super::direction::shore;
use crate::task::Task;

/// Ground whose areas have more straight stretches of shore than this, on average, is too broken.
const MOST_SHORES: usize = 40;
/// The same for one room or region of many, which cannot each afford a try in vain.
const MOST_SHORES_OF_A_PART: usize = 10;
/// More separate areas than this are better shared by the same lanes.
const MOST_AREAS: usize = 12;

/// A cell for each separate area, or none if the ground is too broken for plain lanes.
pub fn cells<'a>(task: &Task<'a>) -> Vec<Cell<'a>> {
    let areas = task.site.separate_areas();
    let most = if task.site.whole_work.is_some() { MOST_SHORES_OF_A_PART } else { MOST_SHORES };
    // A post is too small to have a shore, and still breaks every lane that meets it.
    let posts: usize = task.site.target.iter().map(|part| part.interiors().len()).sum();
    let is_open =
        || shore(&task.site.target, task.site.scale / 2.0).len().max(posts) <= most * areas.len();
    match areas.len() <= MOST_AREAS && is_open() {
        true => areas.into_iter().filter_map(|area| Cell::new(task, area, None)).collect(),
        false => Vec::new(),
    }
}

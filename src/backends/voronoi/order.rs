//! The order of the rooms. A room takes about as long whichever doors it is entered and left by, so
//! only the ways between rooms count, each from the best door to the best door.

use super::doorways::{Doorways, Stop};
use crate::geometry::Point;
use crate::order::tour::{self, Problem, TourEffort};
use crate::task::Task;

/// Tied to each other, to close the cycle. The rooms follow.
const FINISH: usize = 0;
const HOME: usize = 1;
const KICKS_PER_ROOM: usize = 30;

#[derive(Clone)]
struct Distances<'a> {
    metres: &'a [Vec<f64>],
    places: &'a [Option<Point>],
}

/// `rooms` in the order with the least travel between them.
pub fn in_order(task: &Task, doorways: &Doorways, rooms: &[usize]) -> Vec<usize> {
    let (finish, home) = (Vec::from_iter(doorways.finish), [doorways.home]);
    let of_rooms = rooms.iter().map(|&room| &doorways.stops[room][..]);
    let nodes: Vec<&[Stop]> = [&finish[..], &home].into_iter().chain(of_rooms).collect();
    let from = |from: &&[Stop]| nodes.iter().map(|to| doorways.nearest(from, to).1).collect();
    let mut metres: Vec<Vec<f64>> = nodes.iter().map(from).collect();
    metres[FINISH][HOME] = 0.0;
    metres[HOME][FINISH] = 0.0;
    let places: Vec<_> = nodes.iter().map(|stops| Some(doorways.places[*stops.first()?])).collect();

    let kicks = KICKS_PER_ROOM * rooms.len();
    let effort = TourEffort { starts: 2, kicks, seed: task.settings.seed, keep_order: false };
    let mut tour =
        tour::solve(&mut Distances { metres: &metres, places: &places }, effort, task.budget);
    tour::begin_at(&mut tour, HOME, FINISH);
    tour.into_iter().filter_map(|node| Some(rooms[node.checked_sub(HOME + 1)?])).collect()
}

impl Problem for Distances<'_> {
    fn nodes(&self) -> usize {
        self.places.len()
    }

    fn place(&self, node: usize) -> Option<Point> {
        self.places[node]
    }

    fn cost(&mut self, from: usize, to: usize, _: f64) -> f64 {
        self.metres[from][to]
    }

    fn partner(&self, node: usize) -> Option<usize> {
        (node <= HOME).then_some(node ^ 1)
    }

    fn near(&mut self, _: usize, _: usize) -> Option<Vec<usize>> {
        Some((0..self.nodes()).filter(|&node| self.places[node].is_some()).collect())
    }
}

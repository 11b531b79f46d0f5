//! The ways from door to door.

use crate::PlanError;
use crate::geometry::{Point, heading, length};
use crate::order::delaunay::neighbours;
use crate::world::{Rooms, Site};
use petgraph::algo::{astar, dijkstra};
use petgraph::graph::{NodeIndex, UnGraph};
use rayon::prelude::*;

/// A door, the home or the finish.
pub type Stop = usize;

#[derive(Clone, Copy)]
struct Hop {
    metres: f64,
    room: usize,
}

pub struct Doorways<'a> {
    rooms: &'a Rooms,
    /// The doors first, by their own numbers.
    pub places: Vec<Point>,
    pub home: Stop,
    pub finish: Option<Stop>,
    /// For each room.
    pub stops: Vec<Vec<Stop>>,
    ways: UnGraph<(), Hop>,
    /// Between any two stops.
    metres: Vec<Vec<f64>>,
}

impl<'a> Doorways<'a> {
    pub fn new(site: &Site, rooms: &'a Rooms) -> Result<Self, PlanError> {
        let mut places: Vec<_> = rooms.doors.iter().map(|door| door.middle).collect();
        let mut stops = vec![Vec::new(); rooms.shapes.len()];
        for (stop, door) in rooms.doors.iter().enumerate() {
            door.rooms.iter().for_each(|&room| stops[room].push(stop));
        }
        let mut add = |place: Point| {
            stops[rooms.at(place)].push(places.len());
            places.push(place);
            places.len() - 1
        };
        let (home, finish) = (add(site.home), site.finish.map(&mut add));

        let ways_in = |(room, stops): (usize, &Vec<Stop>)| {
            let pairs = neighbours(&stops.iter().map(|&stop| places[stop]).collect::<Vec<_>>())?;
            let way = |pair: [usize; 2]| {
                let [from, to] = pair.map(|index| stops[index]);
                let metres = length(&site.path(places[from], places[to]));
                (from as u32, to as u32, Hop { metres, room })
            };
            Ok(pairs.into_iter().map(way).collect())
        };
        let ways: Vec<Vec<_>> =
            stops.par_iter().enumerate().map(ways_in).collect::<Result<_, PlanError>>()?;
        let mut ways = UnGraph::from_edges(ways.concat());
        while ways.node_count() < places.len() {
            ways.add_node(());
        }
        let from_stop = |from: Stop| {
            let found = dijkstra(&ways, NodeIndex::new(from), None, |way| way.weight().metres);
            let to_stop = |(to, place): (Stop, &Point)| {
                found.get(&NodeIndex::new(to)).copied().unwrap_or((place - places[from]).norm())
            };
            places.iter().enumerate().map(to_stop).collect()
        };
        let metres = (0..places.len()).into_par_iter().map(from_stop).collect();
        Ok(Self { rooms, places, home, finish, stops, ways, metres })
    }

    /// The stop of each set that is nearest to the other set, and the metres between the two.
    pub fn nearest(&self, from: &[Stop], to: &[Stop]) -> ([Stop; 2], f64) {
        let pairs = from.iter().flat_map(|&from| to.iter().map(move |&to| [from, to]));
        let measured = pairs.map(|[from, to]| ([from, to], self.metres[from][to]));
        measured.min_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap_or(([self.home; 2], 0.0))
    }

    /// The places of two stops, and between them the middle of each door on the way.
    pub fn through_doors(&self, [from, to]: [Stop; 2]) -> Vec<Point> {
        let (first, last) = (NodeIndex::new(from), NodeIndex::new(to));
        let found =
            astar(&self.ways, first, |stop| stop == last, |way| way.weight().metres, |_| 0.0);
        let stops = found.map(|(_, stops)| stops).unwrap_or_default();
        let room_between = |from, to| self.ways.find_edge(from, to).map(|way| self.ways[way].room);
        let is_passed = |three: &&[NodeIndex]| {
            room_between(three[0], three[1]) != room_between(three[1], three[2])
        };
        let passed = stops.windows(3).filter(is_passed).map(|three| three[1].index());
        [from].into_iter().chain(passed).chain([to]).map(|stop| self.places[stop]).collect()
    }

    /// The heading straight out of `room` at `stop`, if that is a door.
    pub fn heading_out(&self, room: usize, stop: Stop) -> Option<f64> {
        let door = self.rooms.doors.get(stop)?;
        Some(heading(if door.rooms[0] == room { door.through } else { -door.through }))
    }
}

//! Cuts free space into rooms and basins, at the narrows of its medial axis.
//!
//! Tiles are joined across their chords from the widest down, as in a watershed, which leaves a
//! basin for every widening. Furniture makes many of those, so basins that are small or lie wide open
//! to each other are then merged.

use super::Ground;
use super::tiling::{Chord, Tiling};
use crate::PlanError;
use crate::geometry::{Point, left_of};
use geo::MultiPolygon;
use petgraph::unionfind::UnionFind;
use std::collections::{BTreeMap, BinaryHeap};

/// A passage is a narrow if it is under this share of the widest place on either side.
const NARROW: f64 = 0.75;
/// Two rooms are one if the ways between them add up to this share of the smaller one's side, taken
/// as a square.
const WIDE_OPEN: f64 = 0.7;
/// In squares of one swath.
const LEAST_ROOM: f64 = 6.0;
/// Bounds the work of ordering them.
const MOST_ROOMS: usize = 400;

pub struct Rooms {
    /// Each with the rim that is seen from it. Together they hold all that is coverable.
    pub shapes: Vec<MultiPolygon>,
    pub doors: Vec<Door>,
    tiling: Tiling,
    owners: Vec<Option<usize>>,
}

pub struct Door {
    pub rooms: [usize; 2],
    pub middle: Point,
    /// Straight through it, from the first room to the second.
    pub through: Point,
}

impl Rooms {
    pub fn of(ground: &Ground) -> Result<Self, PlanError> {
        let tiling = Tiling::new(ground, ground.scale.max(ground.clearance), &[])?;
        let mut basins = Basins::of(&tiling, LEAST_ROOM * ground.sensor.lane_spacing().powi(2));
        basins.merge();

        let mut numbers = BTreeMap::new();
        let mut number = |tile: usize| {
            let next = numbers.len();
            *numbers.entry(basins.tiles.find_mut(tile)).or_insert(next)
        };
        let owner =
            |(index, tile): (usize, &super::tiling::Tile)| tile.stand.map(|_| number(index));
        let mut owners: Vec<_> = tiling.tiles.iter().enumerate().map(owner).collect();
        let door = |chord: &Chord| {
            let rooms = [owners[chord.tiles[0]]?, owners[chord.tiles[1]]?];
            let through = -left_of(chord.line.vector()).normalize();
            (rooms[0] != rooms[1]).then_some(Door { rooms, middle: chord.gate?, through })
        };
        let doors = tiling.chords.iter().filter_map(door).collect();
        tiling.share_out_the_rim(ground, &mut owners);
        Ok(Self { shapes: tiling.shapes(&owners, numbers.len()), doors, tiling, owners })
    }

    /// The room that a safe `place` is in.
    pub fn at(&self, place: Point) -> usize {
        self.owners[self.tiling.at(place)].unwrap_or(0)
    }
}

/// Sets of tiles. Each goes by the number of its root.
struct Basins {
    tiles: UnionFind<usize>,
    areas: Vec<f64>,
    /// The metres that each lies open to each of its neighbours.
    openings: Vec<BTreeMap<usize, f64>>,
    least_area: f64,
}

impl Basins {
    fn of(tiling: &Tiling, least_area: f64) -> Self {
        let count = tiling.tiles.len();
        let mut chords: Vec<_> =
            tiling.chords.iter().filter(|chord| chord.gate.is_some()).collect();
        chords.sort_by(|a, b| b.line.length().total_cmp(&a.line.length()));
        let (mut tiles, mut widest) = (UnionFind::new(count), vec![0.0_f64; count]);
        for chord in &chords {
            let width = chord.line.length();
            let [first, second] = chord.tiles.map(|tile| widest[tiles.find_mut(tile)].max(width));
            if width >= NARROW * first.min(second) {
                tiles.union(chord.tiles[0], chord.tiles[1]);
                widest[tiles.find_mut(chord.tiles[0])] = first.max(second);
            }
        }
        let (mut areas, mut openings) = (vec![0.0; count], vec![BTreeMap::new(); count]);
        for (index, tile) in tiling.tiles.iter().enumerate() {
            areas[tiles.find_mut(index)] += tile.area();
        }
        for chord in chords {
            let [first, second] = chord.tiles.map(|tile| tiles.find_mut(tile));
            for [from, to] in
                [[first, second], [second, first]].into_iter().filter(|_| first != second)
            {
                *openings[from].entry(to).or_default() += chord.line.length();
            }
        }
        Self { tiles, areas, openings, least_area }
    }

    /// How far two neighbours are from being rooms of their own. Above 1 they are not.
    fn oneness(&self, [first, second]: [usize; 2]) -> Option<f64> {
        let smaller = self.areas[first].min(self.areas[second]);
        let openness = self.openings[first].get(&second)? / smaller.sqrt() / WIDE_OPEN;
        Some(if smaller < self.least_area { 1.0 + openness } else { openness })
    }

    fn merge(&mut self) {
        // By the bits of a positive number, which sort as it does.
        let entry = |basins: &Self, pair| Some((basins.oneness(pair)?.to_bits(), pair));
        let pairs_of = |basins: &Self, basin: usize| -> Vec<_> {
            basins.openings[basin]
                .keys()
                .filter_map(|&other| entry(basins, [basin, other]))
                .collect()
        };
        let mut queue: BinaryHeap<_> =
            (0..self.areas.len()).flat_map(|basin| pairs_of(self, basin)).collect();
        let mut count = self.openings.iter().filter(|openings| !openings.is_empty()).count();
        while let Some((bits, pair)) = queue.pop() {
            match entry(self, pair) {
                Some((now, _)) if now != bits => queue.push((now, pair)),
                Some(_) if f64::from_bits(bits) > 1.0 || count > MOST_ROOMS => {
                    let changed = self.join(pair);
                    queue.extend(changed.into_iter().filter_map(|pair| entry(self, pair)));
                    count -= 1;
                }
                Some(_) => break,
                None => {}
            }
        }
    }

    /// Gives the pairs that now lie more open to each other.
    fn join(&mut self, [first, second]: [usize; 2]) -> Vec<[usize; 2]> {
        self.tiles.union(first, second);
        let kept = self.tiles.find_mut(first);
        let gone = if kept == first { second } else { first };
        self.areas[kept] += self.areas[gone];
        let mut changed = Vec::new();
        for (other, metres) in std::mem::take(&mut self.openings[gone]) {
            self.openings[other].remove(&gone);
            if other != kept {
                *self.openings[other].entry(kept).or_default() += metres;
                *self.openings[kept].entry(other).or_default() += metres;
                changed.push([kept, other]);
            }
        }
        changed
    }
}

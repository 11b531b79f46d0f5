//! Whether a segment keeps one fixed distance from a set of walls: the question that planning asks
//! most. Squares of a grid list the walls near them, and say how far it is to the next that has any.

use super::{Point, Segment, bounds, group_by_key};

/// Squares for each wall, kept between so many in all.
const SQUARES_PER_WALL: usize = 16;
const FEWEST_SQUARES: usize = 512;
const MOST_SQUARES: usize = 1 << 21;
/// In squares. Lists reach this much farther, so that rounding cannot step past a wall.
const ROUNDING: f64 = 1e-3;

pub struct Fence {
    distance: f64,
    /// The grid's lowest corner, squares to the metre, and columns and rows.
    origin: Point,
    density: f64,
    size: [usize; 2],
    /// Square `n` has `walls[starts[n]..starts[n + 1]]`.
    starts: Vec<u32>,
    listed: Vec<u32>,
    walls: Vec<Segment>,
    /// In squares, along the rows or the columns, to the nearest that lists a wall.
    room: Vec<u8>,
}

impl Fence {
    pub fn new(walls: Vec<Segment>, distance: f64) -> Self {
        let (low, high) = bounds(walls.iter().flat_map(|wall| [wall.from, wall.to]));
        let (origin, span) = (low.add_scalar(-distance), (high - low).add_scalar(2.0 * distance));
        let squares = (SQUARES_PER_WALL * walls.len()).clamp(FEWEST_SQUARES, MOST_SQUARES) as f64;
        // Smaller squares than half the distance would only list each wall many times over.
        let side = (span.product() / squares).sqrt().max(span.max() / squares).max(distance / 2.0);
        let size = [span.x, span.y].map(|length| (length / side) as usize + 1);
        let (starts, listed, room) = Default::default();
        let mut fence =
            Self { distance, origin, density: 1.0 / side, size, starts, listed, walls, room };
        fence.list_walls();
        fence.measure_room();
        fence
    }

    fn list_walls(&mut self) {
        let reach = self.distance * self.density + ROUNDING;
        let mut entries = Vec::with_capacity(8 * self.walls.len());
        for (index, wall) in self.walls.iter().enumerate() {
            let [from, to] = [wall.from, wall.to].map(|end| (end - self.origin) * self.density);
            let (low, high) = if from.y <= to.y { (from, to) } else { (to, from) };
            let x_at = |y: f64, end: Point| match low.y < y && y < high.y {
                true => low.x + (high.x - low.x) * (y - low.y) / (high.y - low.y),
                false => end.x,
            };
            for row in self.square(1, low.y - reach)..=self.square(1, high.y + reach) {
                let [first, last] =
                    [x_at(row as f64 - reach, low), x_at(row as f64 + 1.0 + reach, high)];
                let columns = self.square(0, first.min(last) - reach)
                    ..=self.square(0, first.max(last) + reach);
                entries.extend(columns.map(|column| (row * self.size[0] + column, index as u32)));
            }
        }
        let (starts, listed) = group_by_key(self.size[0] * self.size[1], entries);
        self.starts = starts.into_iter().map(|start| start as u32).collect();
        self.listed = listed;
    }

    /// Two sweeps, each taking from the neighbours that it has passed.
    fn measure_room(&mut self) {
        let [columns, rows] = self.size;
        self.room = self
            .starts
            .windows(2)
            .map(|list| if list[0] == list[1] { u8::MAX } else { 0 })
            .collect();
        for _ in 0..2 {
            for row in 0..rows {
                let (before, here) = self.room.split_at_mut(row * columns);
                let (below, mut left) = (&before[row.saturating_sub(1) * columns..], u8::MAX);
                for (column, room) in here[..columns].iter_mut().enumerate() {
                    let beside = below.get(column.saturating_sub(1)..(column + 2).min(columns));
                    let nearest = beside
                        .unwrap_or_default()
                        .iter()
                        .fold(left, |least, &room| least.min(room));
                    *room = (*room).min(nearest.saturating_add(1));
                    left = *room;
                }
            }
            self.room.reverse();
        }
    }

    #[inline]
    fn square(&self, axis: usize, at: f64) -> usize {
        (at as i64).clamp(0, self.size[axis] as i64 - 1) as usize
    }

    /// Whether every wall is farther than the distance from `path`.
    pub fn is_kept_by(&self, path: Segment) -> bool {
        let (from, way) = ((path.from - self.origin) * self.density, path.vector() * self.density);
        // Most paths that are asked about are short, and many are in open water.
        let first = self.square(1, from.y) * self.size[0] + self.square(0, from.x);
        if way.amax() + 1.0 < f64::from(self.room[first]) {
            return true;
        }
        let strip = Strip::new(path, self.distance);
        let (per_square, nudge) = (way.map(|by| 1.0 / by), ROUNDING / 2.0 / way.amax());
        let mut done = 0.0;
        loop {
            let at = from + way * done;
            let [column, row] = [self.square(0, at.x), self.square(1, at.y)];
            let square = row * self.size[0] + column;
            let room = f64::from(self.room[square]);
            if room == 0.0 {
                let listed =
                    &self.listed[self.starts[square] as usize..self.starts[square + 1] as usize];
                if listed.iter().any(|&wall| strip.touches(&self.walls[wall as usize])) {
                    return false;
                }
            }
            // On to where the path leaves the block of squares that is known to be done with.
            let spread = (room - 1.0).max(0.0);
            let leaves = |axis: usize, index: usize| {
                let (edge, is_outermost) = match way[axis] > 0.0 {
                    true => (index as f64 + 1.0 + spread, index + 1 == self.size[axis]),
                    false => (index as f64 - spread, index == 0),
                };
                if is_outermost || way[axis] == 0.0 {
                    f64::INFINITY
                } else {
                    (edge - from[axis]) * per_square[axis]
                }
            };
            done = leaves(0, column).min(leaves(1, row)).max(done) + nudge;
            if done > 1.0 || done.is_nan() {
                return true;
            }
        }
    }
}

/// Everything within some distance of a path.
struct Strip {
    path: Segment,
    low: Point,
    high: Point,
    squared_distance: f64,
    /// The distance, times the path's length.
    spread: f64,
}

impl Strip {
    #[inline]
    fn new(path: Segment, distance: f64) -> Self {
        Self {
            path,
            low: path.from.inf(&path.to).add_scalar(-distance),
            high: path.from.sup(&path.to).add_scalar(distance),
            squared_distance: distance * distance,
            spread: distance * path.length() * (1.0 + 1e-9),
        }
    }

    #[inline]
    fn touches(&self, wall: &Segment) -> bool {
        let (way, Segment { from, to }) = (self.path.vector(), *wall);
        let [first, second] = [from, to].map(|end| way.perp(&(end - self.path.from)));
        let is_aside = (first > self.spread) & (second > self.spread)
            | (first < -self.spread) & (second < -self.spread);
        let is_beyond = |axis: usize| {
            (from[axis] < self.low[axis]) & (to[axis] < self.low[axis])
                | (from[axis] > self.high[axis]) & (to[axis] > self.high[axis])
        };
        !(is_aside | is_beyond(0) | is_beyond(1))
            && (self.path.squared_distance_to(from) <= self.squared_distance
                || self.path.squared_distance_to(to) <= self.squared_distance
                || wall.squared_distance_to(self.path.from) <= self.squared_distance
                || wall.squared_distance_to(self.path.to) <= self.squared_distance
                || self.path.crossing(wall).is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Walls;

    #[test]
    fn it_agrees_with_the_tree_of_walls() {
        let mut random = fastrand::Rng::with_seed(5);
        // Halves put many ends on the edges of squares, and many segments along them.
        let mut segment = |longest: f64| {
            let mut place = |side: f64| {
                Point::new(random.f64() - 0.5, random.f64() - 0.5)
                    .map(|at| (2.0 * side * at).round() / 2.0)
            };
            let from = place(60.0);
            Segment::new(from, from + place(longest))
        };
        let mut kept = 0;
        for (count, distance) in [(1, 0.0), (12, 0.01), (40, 0.7), (200, 0.2), (5, 6.1)] {
            let walls: Vec<_> =
                (0..count).map(|n| segment(if n % 8 == 0 { 40.0 } else { 3.0 })).collect();
            let (tree, fence) = (Walls::new(walls.iter().copied()), Fence::new(walls, distance));
            for path in (0..4000).map(|n| segment([0.0, 2.0, 20.0, 200.0][n % 4])) {
                assert_eq!(fence.is_kept_by(path), tree.are_beyond(path, distance), "{path:?}");
                kept += usize::from(fence.is_kept_by(path));
            }
        }
        assert!((5000..18_000).contains(&kept), "{kept}");
    }
}

//! A window of a current forecast, placed in a map's frame.

use crate::Time;
use crate::geometry::{Point, Warp};
use std::fmt;
use std::sync::OnceLock;

/// In cells. Rounding must not put a place on the grid's edge outside it.
const EDGE_TOLERANCE: f64 = 0.01;

/// The water's velocity at each node at one time, row by row: m/s along the map's axes, or NaN.
pub type Slice = Vec<[f32; 2]>;
pub type SliceReader = Box<dyn Fn(usize) -> Result<Slice, String> + Send + Sync>;

/// Where the nodes of a slice are.
#[derive(Debug)]
pub struct Nodes {
    pub width: usize,
    pub height: usize,
    /// From the map's frame to a column and a row. It holds between the two `corners`.
    pub from_metres: Warp,
    pub corners: (Point, Point),
    /// Metres between the nearest of them.
    pub spacing: f64,
}

/// All in seconds since 1970.
#[cfg(feature = "gis")]
pub struct Times {
    /// Rising. With only one, the field is steady.
    pub seconds: Vec<f64>,
    /// The first and last moment that the forecast says anything of.
    pub holds: [f64; 2],
}

/// A slice is read when it is first asked for, since only planning shows how long a job lasts.
pub struct Forecast {
    nodes: Nodes,
    /// Seconds since 1970, rising. With only one, the field is steady.
    times: Vec<f64>,
    /// The first and last moment that it says anything of.
    pub holds: [f64; 2],
    slices: Vec<OnceLock<Result<Slice, String>>>,
    read: SliceReader,
    /// The file's name and where its grid lies, for messages.
    whereabouts: String,
    /// Whether it is the current at the surface, though nobody asked for that depth.
    pub is_surface_only: bool,
}

#[derive(Clone, Copy)]
pub struct Flow {
    pub velocity: Point,
    /// The nearest node has no data, so this is from the others round the place.
    pub is_borrowed: bool,
}

impl Forecast {
    /// There is at least one time, and at least two nodes each way.
    #[cfg(feature = "gis")]
    pub fn new(
        nodes: Nodes,
        times: Times,
        read: SliceReader,
        whereabouts: String,
        is_surface_only: bool,
    ) -> Self {
        let Times { seconds: times, holds } = times;
        let slices = times.iter().map(|_| OnceLock::new()).collect();
        Self { nodes, times, holds, slices, read, whereabouts, is_surface_only }
    }

    pub fn spacing(&self) -> f64 {
        self.nodes.spacing
    }

    /// Its first and last time, unless it is steady.
    pub fn span(&self) -> Option<[f64; 2]> {
        (self.times.len() > 1).then_some(self.holds)
    }

    pub fn first_time(&self) -> f64 {
        self.times[0]
    }

    /// The last of its times that is not after `time`, or else `time`.
    pub fn time_before(&self, time: f64) -> f64 {
        self.span().and(self.times.iter().copied().rfind(|&own| own <= time)).unwrap_or(time)
    }

    /// The least seconds between two of its times. Infinite if it is steady.
    pub fn interval(&self) -> f64 {
        self.times.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min)
    }

    /// Why a slice could not be read, if one could not.
    pub fn damage(&self) -> Option<&str> {
        self.slices.iter().find_map(|slice| slice.get()?.as_ref().err()).map(String::as_str)
    }

    /// Bilinear between nodes and linear in `time`, which is held to the span. `None` off the grid,
    /// and where none of the four nodes round `place` has data.
    #[inline]
    pub fn at(&self, place: Point, time: f64) -> Option<Flow> {
        let cell = self.nodes.cell_at(place)?;
        let later = self.times.partition_point(|&own| own <= time);
        let earlier = later.saturating_sub(1);
        let first = cell.flow_in(self.slice(earlier)?)?;
        if later == self.times.len() || time <= self.times[earlier] {
            return Some(first);
        }
        let second = cell.flow_in(self.slice(later)?)?;
        let share = (time - self.times[earlier]) / (self.times[later] - self.times[earlier]);
        Some(Flow {
            velocity: first.velocity.lerp(&second.velocity, share),
            is_borrowed: first.is_borrowed || second.is_borrowed,
        })
    }

    pub fn is_on_grid(&self, place: Point) -> bool {
        self.nodes.cell_at(place).is_some()
    }

    #[inline]
    fn slice(&self, index: usize) -> Option<&Slice> {
        self.slices[index].get_or_init(|| (self.read)(index)).as_ref().ok()
    }
}

/// Says what the file covers.
impl fmt::Display for Forecast {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.whereabouts)?;
        match self.span().map(|span| span.map(Time::from_unix_seconds)) {
            Some([first, last]) => write!(out, ", from {first} to {last}"),
            None => write!(out, ", at one time"),
        }
    }
}

impl fmt::Debug for Forecast {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// The four nodes round a place, and how much each counts there.
struct Cell {
    nodes: [usize; 4],
    weights: [f32; 4],
}

impl Nodes {
    #[inline]
    fn cell_at(&self, place: Point) -> Option<Cell> {
        let at = self.from_metres.apply(place);
        let along = |at: f64, count: usize| {
            let first = (at as usize).min(count - 2);
            let share = at - first as f64;
            let is_inside = (-EDGE_TOLERANCE..=1.0 + EDGE_TOLERANCE).contains(&share);
            is_inside.then_some((first, share.clamp(0.0, 1.0) as f32))
        };
        let ((column, right), (row, up)) = (along(at.x, self.width)?, along(at.y, self.height)?);
        let (first, left, down) = (row * self.width + column, 1.0 - right, 1.0 - up);
        (place >= self.corners.0 && place <= self.corners.1).then_some(Cell {
            nodes: [first, first + 1, first + self.width, first + self.width + 1],
            weights: [left * down, right * down, left * up, right * up],
        })
    }
}

impl Cell {
    #[inline]
    fn flow_in(&self, slice: &Slice) -> Option<Flow> {
        let mut sum = [0.0; 2];
        for (node, weight) in self.nodes.into_iter().zip(self.weights) {
            let [x, y] = slice[node];
            sum = [sum[0] + weight * x, sum[1] + weight * y];
        }
        match sum[0].is_nan() {
            true => self.flow_beside_a_gap(slice),
            false => Some(Flow { velocity: sum.map(f64::from).into(), is_borrowed: false }),
        }
    }

    /// A node with no data is left out. It never counts as still water.
    #[cold]
    fn flow_beside_a_gap(&self, slice: &Slice) -> Option<Flow> {
        let heaviest = self.weights.into_iter().fold(0.0, f32::max);
        let (mut sum, mut whole, mut is_borrowed) = (Point::zeros(), 0.0, true);
        for (node, weight) in self.nodes.into_iter().zip(self.weights) {
            if !slice[node][0].is_nan() {
                sum += Point::from(slice[node].map(f64::from)) * f64::from(weight);
                whole += f64::from(weight);
                is_borrowed &= weight < heaviest;
            }
        }
        (whole > 0.0).then(|| Flow { velocity: sum / whole, is_borrowed })
    }
}

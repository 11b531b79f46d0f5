//! Lays lanes evenly across one area.

use super::direction::{angle_for, shore};
use crate::geometry::{Frame, Point, Region, Scan, Segment, bounds, edges, left_of, vertices};
use crate::measure::coverable;
use crate::task::Task;
use crate::world::Site;
use geo::{Area, BooleanOps, ConvexHull, MultiPolygon};

// Lengths are in sensor radii.

const ROWS_PER_RADIUS: f64 = 6.0;
/// Details of the shore smaller than this are passed over, and shorter stretches get no pass.
const SHORE_TOLERANCE: f64 = 0.1;
const SHORTEST_PASS: f64 = 2.0;
/// A pass keeps a little less than a radius from the shore, to see into its notches.
const PASS_INSET: f64 = 0.9;
/// A shore along the lanes that is this long gets a lane of its own.
const SHORTEST_BANK: f64 = 4.0;
/// A lane is broken where it has no work for this far.
const LONGEST_IDLE: f64 = 6.0;
/// Radians from the lanes, within which a shore lies along them, and beyond which it lies across.
const ALONG: f64 = 1e-3;
const ACROSS: f64 = 1.0;
/// An area that fills this much of its hull counts as convex.
const CONVEX_SHARE: f64 = 0.99;
/// Percent. What the target allows beyond this is spent on spacing the lanes wider.
const MISSED_AT_ENDS: f64 = 1.0;
/// Percent. Above this coverage the corners count.
const THOROUGH_COVERAGE: f64 = 99.5;

#[derive(Clone, Copy, PartialEq)]
pub enum Passes {
    None,
    /// Along the shores that meet the lanes at a slant, where lane ends leave long gaps.
    Slanting,
    /// Along the lane ends nearest to home, which a closed route comes back by.
    Homeward,
    All,
    /// Along all, as near to the shore as is safe, which sees into the corners.
    Hugging,
    /// The same, and the outer lanes run on to meet them, which leaves no notch in the edge.
    Framing,
}

#[derive(Clone, Copy)]
pub struct Pattern {
    pub passes: Passes,
    /// One more lane where that makes their number even, so that they end on the side they began.
    pub is_even: bool,
    /// Spaced anew on each side of a shore that lies along them.
    pub is_banded: bool,
}

impl Pattern {
    pub fn worth_trying(task: &Task, cells: &[Cell]) -> Vec<Self> {
        let returns = task.site.finish.is_some();
        let is_banded = cells.iter().any(|cell| !cell.banks().is_empty());
        let slants = cells.iter().any(|cell| !cell.passes(Passes::Slanting).is_empty());
        let passes = [
            (Passes::None, true),
            (Passes::Slanting, slants),
            (Passes::Homeward, returns),
            (Passes::All, true),
            (Passes::Hugging, task.settings.coverage > THOROUGH_COVERAGE),
            (Passes::Framing, task.settings.coverage > THOROUGH_COVERAGE),
        ];
        let mut patterns = Vec::new();
        for (passes, _) in passes.into_iter().filter(|&(_, helps)| helps && !cells.is_empty()) {
            let plainest = Self { passes, is_even: false, is_banded: false };
            patterns.push(plainest);
            patterns.extend(returns.then_some(Self { is_even: true, ..plainest }));
            patterns.extend(is_banded.then_some(Self { is_banded, ..plainest }));
        }
        patterns
    }
}

/// One area, in a frame whose x axis lies along its lanes.
pub struct Cell<'a> {
    site: &'a Site,
    area: MultiPolygon,
    scan: Scan,
    wanted: Region,
    shore: Vec<Segment>,
    /// How far a lane is counted on to see to either side, and the least and greatest y of a lane.
    half_width: f64,
    first: f64,
    last: f64,
}

/// Where a lane can be driven, and where along it there is work, in metres from `origin`.
struct Lane {
    origin: Point,
    along: Point,
    room: [f64; 2],
    work: [f64; 2],
}

pub struct CellLanes {
    lanes: Vec<Lane>,
    passes: Vec<Segment>,
}

impl CellLanes {
    pub fn of(cells: &[Cell], pattern: Pattern) -> Self {
        let mut all = Self { lanes: Vec::new(), passes: Vec::new() };
        for cell in cells {
            let passes = cell.passes(pattern.passes);
            let seen = cell.site.sensor.swath(&cell.scan, passes.iter().copied());
            let wanted = cell.wanted.difference(&seen);
            for (y, spacing) in cell.offsets(pattern) {
                let is_whole = pattern.passes == Passes::Framing
                    && (y <= cell.first || y >= cell.last - cell.site.slack);
                all.lanes.extend(cell.lanes_at(
                    y,
                    spacing,
                    if is_whole { &cell.wanted } else { &wanted },
                ));
            }
            all.passes.extend(passes);
        }
        all
    }

    /// The lanes, to and fro, each ending `trim` metres short of the last of its work. Then the passes.
    pub fn segments(&self, trim: f64) -> Vec<Segment> {
        let segment = |(index, lane): (usize, &Lane)| {
            let trim = trim.min((lane.work[1] - lane.work[0]) / 2.0);
            let at = |x: f64| lane.origin + lane.along * x.clamp(lane.room[0], lane.room[1]);
            let (low, high) = (at(lane.work[0] + trim), at(lane.work[1] - trim));
            if index % 2 == 0 { Segment::new(low, high) } else { Segment::new(high, low) }
        };
        self.lanes.iter().enumerate().map(segment).chain(self.passes.iter().copied()).collect()
    }

    pub fn mean_length(&self) -> f64 {
        let lengths = self.lanes.iter().map(|lane| lane.work[1] - lane.work[0]);
        lengths.sum::<f64>() / self.lanes.len().max(1) as f64
    }
}

impl<'a> Cell<'a> {
    /// `None` if there is nothing to see in `area`. With no `angle`, the lanes take the best.
    pub fn new(task: &Task<'a>, area: MultiPolygon, angle: Option<f64>) -> Option<Self> {
        let site = task.site;
        let angle = angle.unwrap_or_else(|| angle_for(&area, site, task.settings));
        let across = |frame: &Frame, area: &[geo::Polygon]| {
            let (low, high) = bounds(vertices(area).map(|corner| frame.localise(corner)));
            [low.y, high.y]
        };
        let [low, high] = across(&Frame::new(Point::zeros(), angle), &area.0);
        let pitch = site.scale.min(high - low).max(site.slack) / ROWS_PER_RADIUS;
        let scan = Scan::over(vertices(&area.0), angle, pitch);
        let wanted = coverable(site, &scan).intersection(&scan.inside(edges(&area.0)));
        let mut rows = (0..scan.rows).filter(|&row| !wanted.row(row).is_empty());
        let lowest = rows.next()?;
        let highest = rows.next_back().unwrap_or(lowest);

        let [low, high] = across(&scan.frame, &area.0);
        let [low, high] =
            [low.max((lowest as f64 - 1.0) * pitch), high.min((highest + 1) as f64 * pitch)];
        let stripes = (task.allowed_miss() - MISSED_AT_ENDS).max(0.0) / 100.0;
        let half_width = site.sensor.half_width() / (1.0 - stripes);
        let drivable = match site.drawn_areas.0.is_empty() {
            true => MultiPolygon(vec![site.reachable.outline.clone()]),
            false => area.intersection(&site.reachable.outline),
        };
        let [lowest_safe, highest_safe] = across(&scan.frame, &drivable.0);
        let first = (low + half_width).max(lowest_safe + site.slack);
        let last = (high - half_width).min(highest_safe - site.slack);
        let shore = shore(&area, SHORE_TOLERANCE * site.scale);
        let cell = Self { site, area, scan, wanted, shore, half_width, first, last };
        (first.is_finite() && last.is_finite()).then_some(cell)
    }

    /// Whether it is convex and all still to be seen, so that plain lanes are evidently best.
    pub fn is_simple(&self) -> bool {
        self.site.history.is_empty()
            && self.area.unsigned_area() >= CONVEX_SHARE * self.area.convex_hull().unsigned_area()
    }

    fn along(&self) -> Point {
        self.scan.frame.globalise_direction(Point::x())
    }

    /// How far from a wall the nearest lane must be.
    fn least_inset(&self) -> f64 {
        // The reach's chords lie a little beyond the clearance.
        1.01 * self.site.clearance + 2.0 * self.site.slack
    }

    fn passes(&self, which: Passes) -> Vec<Segment> {
        let (site, along) = (self.site, self.along());
        let (low, high) = bounds(self.shore.iter().map(|edge| self.scan.frame.localise(edge.from)));
        let home_is_low = self.scan.frame.localise(site.home).x < (low.x + high.x) / 2.0;
        let is_chosen = |edge: &&Segment| {
            let across = along.perp(&edge.vector().normalize());
            let is_long = edge.length() > SHORTEST_PASS * site.scale && across.abs() > ALONG;
            is_long
                && match which {
                    Passes::None => false,
                    Passes::Slanting => across.abs() < ACROSS.sin(),
                    Passes::Homeward => (across < 0.0) == home_is_low,
                    Passes::All | Passes::Hugging | Passes::Framing => true,
                }
        };
        let usual = if matches!(which, Passes::Hugging | Passes::Framing) {
            0.0
        } else {
            PASS_INSET * site.scale
        };
        let inset = usual.max(self.least_inset());
        let pass = |edge: &Segment| {
            let (along, length) = (edge.vector().normalize(), edge.length());
            let origin = edge.from + left_of(along) * inset;
            let clipped = move |[from, to]: [f64; 2]| {
                let [from, to] =
                    [(from + site.slack).max(usual), (to - site.slack).min(length - usual)];
                (to - from > site.scale)
                    .then(|| Segment::new(origin + along * from, origin + along * to))
            };
            site.reachable.chords(origin, along).into_iter().filter_map(clipped)
        };
        let passes = self.shore.iter().filter(is_chosen).flat_map(pass);
        passes.filter(|pass| site.is_clear(pass.from, pass.to)).collect()
    }

    /// The y of each edge of the work that lies along the lanes, between the outermost.
    fn banks(&self) -> Vec<f64> {
        let unseen = (self.least_inset() - self.half_width).max(0.0);
        let bank = |edge: &Segment| {
            let [from, to] = [edge.from, edge.to].map(|end| self.scan.frame.localise(end));
            let is_bank = edge.length() > SHORTEST_BANK * self.site.scale
                && (to.y - from.y).abs() < ALONG * edge.length();
            is_bank.then(|| from.y + unseen * (to.x - from.x).signum())
        };
        let is_inner =
            |y: &f64| (self.first + self.half_width..self.last - self.half_width).contains(y);
        let mut banks: Vec<_> = self.shore.iter().filter_map(bank).filter(is_inner).collect();
        banks.sort_by(f64::total_cmp);
        banks.dedup_by(|next, kept| *next - *kept < 2.0 * self.half_width);
        banks
    }

    /// Each lane's y, and its distance from its neighbours.
    fn offsets(&self, pattern: Pattern) -> Vec<(f64, f64)> {
        let banks = if pattern.is_banded { self.banks() } else { Vec::new() };
        let firsts = [self.first].into_iter().chain(banks.iter().map(|y| y + self.half_width));
        let lasts = banks.iter().map(|y| y - self.half_width).chain([self.last]);
        let width = 2.0 * self.half_width;
        let mut offsets = Vec::new();
        for (first, last) in firsts.zip(lasts) {
            // Rounding must not cost a lane.
            let mut spaces = ((last - first) / width - 1e-6).ceil().max(0.0) as usize;
            spaces += usize::from(pattern.is_even && spaces > 0 && spaces.is_multiple_of(2));
            if spaces == 0 {
                offsets.push(((first + last) / 2.0, width));
                continue;
            }
            let spacing = (last - first) / spaces as f64;
            offsets.extend((0..=spaces).map(|lane| (first + spacing * lane as f64, spacing)));
        }
        offsets
    }

    /// The drivable stretches of the line at `y` that have some of `wanted` beside them.
    fn lanes_at(&self, y: f64, spacing: f64, wanted: &Region) -> Vec<Lane> {
        let (site, scan) = (self.site, &self.scan);
        let below = if y <= self.first { self.half_width } else { spacing / 2.0 };
        let above = if y >= self.last - site.slack { self.half_width } else { spacing / 2.0 };
        let rows = scan.rows_between(y - below, y + above);
        let mut spans: Vec<_> = rows.flat_map(|row| wanted.row(row)).copied().collect();
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));

        let (origin, along) = (scan.frame.globalise(Point::new(0.0, y)), self.along());
        let mut lanes: Vec<Lane> = Vec::new();
        for [from, to] in site.reachable.chords(origin, along) {
            let (room, earlier) = ([from + site.slack, to - site.slack], lanes.len());
            if room[0] > room[1]
                || !site.is_clear(origin + along * room[0], origin + along * room[1])
            {
                continue;
            }
            let in_sight = [from - self.half_width, to + self.half_width];
            let clipped =
                spans.iter().map(|span| [span[0].max(in_sight[0]), span[1].min(in_sight[1])]);
            for work in clipped.filter(|work| work[0] < work[1]) {
                match lanes[earlier..].last_mut() {
                    Some(lane) if work[0] < lane.work[1] + LONGEST_IDLE * site.scale => {
                        lane.work[1] = lane.work[1].max(work[1]);
                    }
                    _ => lanes.push(Lane { origin, along, room, work }),
                }
            }
        }
        lanes
    }
}

//! Puts the laps that are still to be driven in order, and shares them among vehicles.

use super::lines::Rings;
use crate::PlanError;
use crate::geometry::{Point, Segment, Walls, corners_only, densified, length, steps};
use crate::progress::Budget;
use crate::world::Site;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// In sensor radii. A ring seems so much farther for each lap that lies outside it, unless it is
/// the next one in.
const INNER_HANDICAP: f64 = 3.0;
/// In sensor radii: a lap is driven where an earlier track came this near, and what is left of it
/// is sampled so often, and is worth driving if it is so long.
const DRIVEN_WITHIN: f64 = 0.7;
const SAMPLING: f64 = 0.5;
const SHORTEST_LEFT: f64 = 4.0;

/// A ring, or what is left of one.
struct Line {
    points: Vec<Point>,
    level: usize,
}

/// A place where a line can be begun: which line, and which of its steps.
type Entrance = GeomWithData<Segment, (usize, usize)>;

/// From the site's home on, the nearest next. Each line is turned to begin where it is come to.
pub fn in_order(
    site: &Site,
    levels: Vec<Rings>,
    budget: &Budget,
) -> Result<Vec<Vec<Point>>, PlanError> {
    let driven = Walls::new(site.history.driven_steps());
    let mut lines = Vec::new();
    for (level, rings) in levels.into_iter().enumerate() {
        let left = rings.into_iter().flat_map(|ring| left_of_ring(site, &driven, ring));
        lines.extend(left.map(|points| Line { points, level }));
    }
    let mut entrances =
        RTree::bulk_load((0..lines.len()).flat_map(|index| entrances_of(&lines, index)).collect());
    let (mut here, mut next_level) = (site.home, 0);
    let mut ordered = Vec::new();
    while let Some(entrance) = nearest(&entrances, &lines, here, next_level, site.scale) {
        budget.check()?;
        let (index, step) = entrance.data;
        entrances_of(&lines, index).iter().for_each(|known| _ = entrances.remove(known));
        let points = begun_at(&lines[index].points, step, entrance.geom().nearest_to(here));
        here = points[points.len() - 1];
        next_level = lines[index].level + 1;
        ordered.push(points.into_iter().map(|point| site.reachable.nearest_to(point)).collect());
    }
    Ok(ordered)
}

fn is_closed(line: &[Point]) -> bool {
    line.first() == line.last()
}

fn entrances_of(lines: &[Line], index: usize) -> Vec<Entrance> {
    let points = &lines[index].points;
    let ways_in: Vec<_> =
        if is_closed(points) { steps(points).collect() } else { vec![Segment::stay(points[0])] };
    ways_in
        .into_iter()
        .enumerate()
        .map(|(step, way)| GeomWithData::new(way, (index, step)))
        .collect()
}

fn nearest(
    entrances: &RTree<Entrance>,
    lines: &[Line],
    here: Point,
    next_level: usize,
    scale: f64,
) -> Option<Entrance> {
    let (mut best, mut least) = (None, f64::INFINITY);
    for (entrance, squared_distance) in entrances.nearest_neighbor_iter_with_distance_2(here.into())
    {
        let (distance, level) = (squared_distance.sqrt(), lines[entrance.data.0].level);
        if distance >= least {
            break;
        }
        let handicap =
            if level == next_level { 0.0 } else { INNER_HANDICAP * scale * level as f64 };
        if distance + handicap < least {
            least = distance + handicap;
            best = Some(*entrance);
        }
    }
    best
}

/// A closed `line` begun at `place`, which is on its `step`. An open one stays as it is.
pub fn begun_at(line: &[Point], step: usize, place: Point) -> Vec<Point> {
    if !is_closed(line) {
        return line.to_vec();
    }
    let mut points = [&[place], &line[step + 1..], &line[1..=step], &[place]].concat();
    points.dedup();
    points
}

/// The stretches of `ring` that no earlier track has followed.
fn left_of_ring(site: &Site, driven: &Walls, ring: Vec<Point>) -> Vec<Vec<Point>> {
    let is_driven =
        |point: &Point| driven.within(*point, DRIVEN_WITHIN * site.scale).next().is_some();
    let mut samples = densified(&ring, SAMPLING * site.scale);
    let Some(first_driven) = samples.iter().position(is_driven) else { return vec![ring] };
    samples.pop();
    samples.rotate_left(first_driven);
    let left = samples.split(is_driven).filter(|part| length(part) > SHORTEST_LEFT * site.scale);
    left.map(|part| corners_only(part, 1e-6 * site.slack)).collect()
}

/// `lines` cut into `count` runs of equal length.
pub fn shared(site: &Site, lines: Vec<Vec<Point>>, count: usize) -> Vec<Vec<Vec<Point>>> {
    let each = lines.iter().map(|line| length(line)).sum::<f64>() / count as f64;
    let mut shares = vec![Vec::new(); count];
    let (mut vehicle, mut taken) = (0, 0.0);
    for line in lines {
        let mut piece = vec![line[0]];
        for step in steps(&line) {
            let mut rest = step;
            while vehicle + 1 < count && taken + rest.length() > each {
                let cut = rest.at((each - taken) / rest.length());
                piece.push(site.reachable.nearest_to(cut));
                let last = piece[piece.len() - 1];
                shares[vehicle].push(std::mem::replace(&mut piece, vec![last]));
                rest.from = cut;
                vehicle += 1;
                taken = 0.0;
            }
            taken += rest.length();
            piece.push(step.to);
        }
        shares[vehicle].push(piece);
    }
    shares
}

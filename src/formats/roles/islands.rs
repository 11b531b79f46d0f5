//! Finds the polygons that lie inside others. People draw an island as a polygon of its own, and
//! a union would flood it.

use super::placing::{Placed, box_round, solid};
use crate::Polygon;
use crate::formats::Remarks;
use crate::formats::vector::Purpose;
use crate::geometry::{Scan, edges, vertices};
use geo::indexed::IntervalTreeMultiPolygon;
use geo::{Area, BooleanOps, Contains};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};
use std::cell::OnceCell;
use std::slice::from_ref;

/// A polygon is sampled along so many rows, at these shares of each stretch. The outer two find
/// one that pokes out of another.
const ROWS: f64 = 12.0;
const SHARES: [f64; 3] = [0.01, 0.5, 0.99];
const MOST_SAMPLES: usize = 120;
/// Two outlines whose areas agree this well are the same shape twice.
const SAME_AREA: f64 = 0.99;
/// A polygon in another's hole is a lake on that island if it takes up under this share of it, and
/// is otherwise the island itself.
const LAKE_SHARE: f64 = 0.8;

/// A smaller polygon that has this share of itself on the water, or more, is a pier or a headland
/// that was drawn over the shore. With under the second share it is more water. Between them it may
/// be either.
const LAND_SHARE: f64 = 0.75;
const WATER_SHARE: f64 = 0.25;

/// What the polygons outline.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Water,
    /// Nothing is driven through for being inside one, so those that overlap are simply joined.
    Area,
}

struct Shape {
    placed: Placed,
    area: f64,
    outline: OnceCell<IntervalTreeMultiPolygon<f64>>,
    holes: OnceCell<Vec<Hole>>,
}

struct Hole {
    area: f64,
    shape: geo::Polygon,
    cover: Rectangle<[f64; 2]>,
}

#[derive(PartialEq)]
enum Relation {
    Apart,
    Overlapping,
    Ambiguous,
    Island,
}

/// The polygons that are no islands, with the islands as their holes.
pub fn cut_out(
    placed: Vec<Placed>,
    role: Role,
    remarks: &mut Remarks,
) -> Result<Vec<Polygon>, String> {
    let shapes: Vec<_> = placed.into_iter().map(Shape::new).collect();
    let covers =
        shapes.iter().zip(0..).map(|(shape, index)| GeomWithData::new(shape.cover(), index));
    let covers: Vec<GeomWithData<_, usize>> = covers.collect();
    let index = RTree::bulk_load(covers.clone());
    let neighbours = |own: usize| {
        let near =
            index.locate_in_envelope_intersecting(covers[own].envelope()).map(|found| found.data);
        near.filter(move |&other| other != own)
    };

    let (mut is_kept, mut holes) = (vec![false; shapes.len()], vec![Vec::new(); shapes.len()]);
    for (own, shape) in shapes.iter().enumerate() {
        // Its file says that it is to be covered.
        if shape.placed.purpose == Purpose::Survey {
            is_kept[own] = true;
            continue;
        }
        let is_larger = |&other: &usize| {
            (shapes[other].area, own) > (shape.area, other) && !shapes[other].placed.is_doubtful
        };
        let samples = OnceCell::new();
        let relation = |other: usize| match shapes[other]
            .relation_of(samples.get_or_init(|| shape.samples()), shape.area)
        {
            Relation::Overlapping if role == Role::Water => shapes[other].overlap_with(shape),
            relation => relation,
        };
        let relations: Vec<_> = neighbours(own).filter(is_larger).map(relation).collect();
        let name = &shape.placed.name;
        if relations.contains(&Relation::Island) {
            remarks.about(name, "taken for an island, since it lies inside another polygon");
            neighbours(own)
                .filter(is_larger)
                .for_each(|other| holes[other].push(shape.placed.polygon.outline.clone()));
        } else if relations.contains(&Relation::Ambiguous) && !shape.placed.is_doubtful {
            return Err(format!(
                "{name} overlaps a larger polygon by about half, so it may be water or land; merge \
                 the two if it is water, or give it as a keep-out"
            ));
        } else if shape.placed.is_doubtful {
            let fate = "no outline, being hidden, or a line beside polygons; draw it as a visible \
                        polygon to use it";
            remarks.about(name, fate);
        } else {
            is_kept[own] = true;
            if relations.contains(&Relation::Overlapping) {
                remarks.about(name, "joined to a polygon that it overlaps; if it is an obstacle, give it as a keep-out");
            }
        }
    }
    let with_holes = |(shape, holes): (Shape, Vec<_>)| {
        holes.into_iter().fold(shape.placed.polygon, Polygon::with_hole)
    };
    let polygons = shapes.into_iter().zip(holes).zip(is_kept);
    Ok(polygons.filter_map(|(parts, is_kept)| is_kept.then(|| with_holes(parts))).collect())
}

fn cover_of(ring: &[[f64; 2]]) -> Rectangle<[f64; 2]> {
    let (low, high) = box_round(ring);
    Rectangle::from_corners(low.into(), high.into())
}

impl Shape {
    fn new(placed: Placed) -> Self {
        let area = solid(&placed.polygon.outline).unsigned_area();
        Self { placed, area, outline: OnceCell::new(), holes: OnceCell::new() }
    }

    fn cover(&self) -> Rectangle<[f64; 2]> {
        cover_of(&self.placed.polygon.outline)
    }

    /// Spread over the inside of the outline.
    fn samples(&self) -> Vec<geo::Point> {
        let (shape, (low, high)) =
            (solid(&self.placed.polygon.outline), box_round(&self.placed.polygon.outline));
        let along = |angle: f64, across: f64| {
            let scan = Scan::over(
                vertices(from_ref(&shape)),
                angle,
                (across / ROWS).max(f64::MIN_POSITIVE),
            );
            let region = scan.inside(edges(from_ref(&shape)));
            let stretches: Vec<_> =
                scan.segments(&region).filter(|stretch| stretch.length() > 0.0).collect();
            let every = (2 * SHARES.len() * stretches.len()).div_ceil(MOST_SAMPLES).max(1);
            stretches
                .into_iter()
                .step_by(every)
                .flat_map(|stretch| SHARES.map(|share| stretch.at(share)))
        };
        if (high - low).min() <= 1e-9 * high.amax() {
            return Vec::new();
        }
        let both_ways =
            along(0.0, high.y - low.y).chain(along(std::f64::consts::FRAC_PI_2, high.x - low.x));
        both_ways.map(|at| geo::Point::new(at.x, at.y)).collect()
    }

    /// Of a polygon that is no larger, and lies partly inside.
    fn overlap_with(&self, smaller: &Self) -> Relation {
        let [own, other] = [self, smaller].map(|shape| solid(&shape.placed.polygon.outline));
        let is_one_feature = self.placed.name == smaller.placed.name;
        match own.intersection(&other).unsigned_area() / smaller.area {
            _ if is_one_feature || smaller.area >= SAME_AREA * self.area => Relation::Overlapping,
            LAND_SHARE.. => Relation::Island,
            WATER_SHARE.. => Relation::Ambiguous,
            _ => Relation::Overlapping,
        }
    }

    /// Of a polygon that is no larger, and has these `samples` and this `area`.
    fn relation_of(&self, samples: &[geo::Point], area: f64) -> Relation {
        let Polygon { outline, holes } = &self.placed.polygon;
        let outline =
            self.outline.get_or_init(|| IntervalTreeMultiPolygon::new(&solid(outline).into()));
        let inside = samples.iter().filter(|&sample| outline.contains(sample)).count();
        if inside == 0 {
            return Relation::Apart;
        }
        let hole = |ring: &Vec<_>| Hole {
            area: solid(ring).unsigned_area(),
            shape: solid(ring),
            cover: cover_of(ring),
        };
        let holds_it_with_room = |hole: &Hole| {
            let holds = |sample: &geo::Point| {
                rstar::Envelope::contains_point(&hole.cover.envelope(), &(*sample).into())
                    && hole.shape.contains(sample)
            };
            area < LAKE_SHARE * hole.area && samples.iter().all(holds)
        };
        match () {
            // A lake on an island.
            _ if self
                .holes
                .get_or_init(|| holes.iter().map(hole).collect())
                .iter()
                .any(holds_it_with_room) =>
            {
                Relation::Apart
            }
            _ if inside == samples.len() && area < SAME_AREA * self.area => Relation::Island,
            _ => Relation::Overlapping,
        }
    }
}

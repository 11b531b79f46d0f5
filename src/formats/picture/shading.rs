//! The ground as pixels, for what no stroke can draw: depths, and the swath of any but a plain sensor.

use super::map::{BLOCKED, MISSED, SEEN, SEEN_BEFORE, UNREACHABLE};
use super::scene::{CHARACTER_WIDTH, Colour, Item, PAPER};
use crate::Plan;
use crate::geometry::{Frame, Point, Region, Scan, Segment, edges, segments};
use crate::vehicle::{Floor, Sightings};
use image::{Rgba, RgbaImage};

/// From the shallowest water of the area to its deepest. It darkens evenly, so it reads in grey too.
pub const SHALLOW: Colour = [0xe4, 0xf4, 0xfb];
pub const DEEP: Colour = [0x5f, 0xa8, 0xdc];
pub const TOO_SHALLOW: Colour = [0xc9, 0xb8, 0x8f];
/// The share of white in water that is not to be covered.
const OUTSIDE_PALENESS: f64 = 0.6;
const KEY_STEPS: u8 = 12;
const KEY_STEP_WIDTH: f64 = 6.0;

pub fn is_needed(plan: &Plan) -> bool {
    let layers = &plan.layers;
    let mut footprints =
        layers.swept.iter().map(|swept| &swept.footprint).chain([&layers.footprint]);
    layers.surroundings.floor.is_some() || footprints.any(|footprint| !footprint.is_plain())
}

fn mixed(from: Colour, to: Colour, share: f64) -> Colour {
    let share = share.clamp(0.0, 1.0);
    [0, 1, 2].map(|channel| {
        (f64::from(from[channel]) * (1.0 - share) + f64::from(to[channel]) * share).round() as u8
    })
}

/// The least and greatest depth of the area.
#[derive(Clone, Copy)]
pub struct DepthShades {
    pub least: f64,
    pub most: f64,
}

impl DepthShades {
    pub fn of(plan: &Plan, floor: &Floor) -> Self {
        const SAMPLES: f64 = 5000.0;
        let scan = &plan.layers.scan;
        let target = scan.inside(edges(&plan.layers.target.0));
        let depths =
            scan.spread(&target, scan.area(&target) / SAMPLES).map(|place| floor.depth_at(place));
        depths.fold(Self { least: f64::MAX, most: 0.0 }, |so_far, depth| Self {
            least: so_far.least.min(depth),
            most: so_far.most.max(depth),
        })
    }

    /// 0 at the least, and 1 at the greatest.
    pub fn share(self, depth: f64) -> f64 {
        (depth - self.least) / (self.most - self.least).max(1e-3 * self.most)
    }

    pub fn colour(share: f64) -> Colour {
        mixed(SHALLOW, DEEP, share)
    }
}

/// `size` pixels of `pixel` metres, from `top_left` in the map's frame. What is blocked by anything
/// but its depth is left clear.
pub fn image(plan: &Plan, top_left: Point, pixel: f64, size: [u32; 2]) -> RgbaImage {
    let layers = &plan.layers;
    let first_centre = top_left + Point::new(0.5, 0.5 - f64::from(size[1])) * pixel;
    let scan = Scan { frame: Frame::new(first_centre, 0.0), pitch: pixel, rows: size[1] as usize };
    let scan = scan.seen_from(&layers.frame);
    let earlier = layers.swept.iter().map(|swept| swept.sightings(&scan));
    let mut sightings = Sightings::of_all(&scan, layers.footprint.passes, earlier);
    let seen_before = sightings.clone().into_seen();
    for route in &plan.routes {
        let local = |step: Segment| {
            Segment::new(layers.frame.localise(step.from), layers.frame.localise(step.to))
        };
        sightings.add(&layers.footprint.sightings(&scan, segments(&route.corners()).map(local)));
    }
    let seen = sightings.into_seen();
    let [free, area, target]: [Region; 3] =
        [&layers.free, &layers.area, &*layers.target].map(|shape| scan.inside(edges(&shape.0)));
    let in_view = layers.sight.in_view_of(&scan, &layers.vantage);
    let floor =
        layers.surroundings.floor.as_ref().map(|floor| (floor, DepthShades::of(plan, floor)));

    RgbaImage::from_fn(size[0], size[1], |column, row| {
        let (row, along) = ((size[1] - 1 - row) as usize, f64::from(column) * pixel);
        let (is_in, place) =
            (|region: &Region| region.contains(row, along), scan.place(row, along));
        let water = || {
            floor.map(|(floor, shades)| DepthShades::colour(shades.share(floor.depth_at(place))))
        };
        let [red, green, blue] = match () {
            _ if !is_in(&free) && floor.is_some_and(|(floor, _)| floor.is_too_shallow(place)) => {
                TOO_SHALLOW
            }
            _ if !is_in(&free) => return Rgba([BLOCKED[0], BLOCKED[1], BLOCKED[2], 0]),
            _ if !is_in(&area) => {
                water().map_or(PAPER, |water| mixed(water, PAPER, OUTSIDE_PALENESS))
            }
            _ if is_in(&target) && is_in(&seen_before) => SEEN_BEFORE,
            _ if is_in(&target) && is_in(&seen) => water().unwrap_or(SEEN),
            _ if is_in(&target) && is_in(&in_view) => MISSED,
            _ => UNREACHABLE,
        };
        Rgba([red, green, blue, u8::MAX])
    })
}

/// The colours of depths, along the baseline from `at`. Empty if there are none.
pub fn key(plan: &Plan, mut at: Point, text_size: f64) -> Vec<Item> {
    let Some(floor) = &plan.layers.surroundings.floor else { return Vec::new() };
    let DepthShades { least, most } = DepthShades::of(plan, floor);
    let mut items = vec![Item::dot(at + Point::new(6.0, -5.0), 13.0, TOO_SHALLOW)];
    let label = format!("too shallow   seen, {least:.1} m");
    items.push(Item::text(at + Point::x() * 18.0, text_size, &label));
    at.x += 26.0 + label.len() as f64 * text_size * CHARACTER_WIDTH;
    for step in 0..KEY_STEPS {
        let colour = DepthShades::colour(f64::from(step) / f64::from(KEY_STEPS - 1));
        items.push(Item::rectangle(
            at - Point::y() * 12.0,
            at + Point::new(KEY_STEP_WIDTH + 0.5, 2.0),
            colour,
        ));
        at.x += KEY_STEP_WIDTH;
    }
    items.push(Item::text(at + Point::x() * 8.0, text_size, format!("{most:.1} m deep")));
    items
}

//! Draws a plan: map, swath, gaps, route, direction, start and scale.

use super::key::Key;
use super::routes::{self, START};
use super::scene::{Colour, INK, Item, Lines, PAPER, Scene};
use super::{currents, keep_outs, regions, shading};
use crate::formats::figures;
use crate::geometry::{
    Point, Region, Segment, bounds, edges, power_of_ten_below, ring_points, rings, segments,
    vertices,
};
use crate::route::StepState;
use crate::sensor::SensorModel;
use crate::world::Swept;
use crate::{Plan, Route};

pub const BLOCKED: Colour = [0x6b, 0x72, 0x7c];
pub const UNREACHABLE: Colour = [0xd3, 0xc2, 0xe8];
pub const MISSED: Colour = [0xe5, 0x3e, 0x3e];
pub const SEEN: Colour = [0xcd, 0xe8, 0xf6];
const COLLISION: Colour = [0xff, 0x00, 0xc8];
pub const SEEN_BEFORE: Colour = [0xd5, 0xef, 0xd0];

const LONGEST_SIDE: f64 = 1300.0;
const NARROWEST: f64 = 760.0;
const BORDER: f64 = 14.0;
/// Of the job's size: how much of the sea floor round it is shown.
const SEA_ROOM: f64 = 0.04;

/// A map with a legend and the main figures under it.
pub fn picture(plan: &Plan) -> Scene {
    let view = View::fit(plan, Point::zeros(), Point::repeat(LONGEST_SIDE));
    let (metrics, width) = (&plan.metrics, view.size.x.max(NARROWEST));
    let mut key = Key::new(Point::new(BORDER, view.size.y), width - 2.0 * BORDER);
    key.add_text(&format!(
        "{}: {:.1} m, {:.0} turns, ALOP {:.3}",
        plan.author(),
        metrics.length,
        metrics.turns,
        metrics.alop
    ));
    key.add_text(&figures::outcome(plan));
    key.end_row();
    add_to_key(plan, &mut key);
    view.add_scale_bar(&mut key);
    let (legend, height) = key.finish();
    Scene {
        size: Point::new(width, height),
        items: view.draw().into_iter().chain(legend).collect(),
    }
}

pub fn add_to_key(plan: &Plan, key: &mut Key) {
    key.add_colour(START, "start");
    shading::add_to_key(plan, key);
    keep_outs::add_to_key(plan, key);
    if !plan.collisions().is_empty() {
        key.add(16.0, |at| vec![cross(at + Point::x() * 8.0)], "unsafe");
    }
    key.end_row();
    routes::add_to_key(plan, key);
    currents::add_to_key(plan, key);
}

/// The box round all free space, or on a sea floor round the job, in the map's frame.
pub fn extent(plan: &Plan) -> (Point, Point) {
    let layers = &plan.layers;
    let in_map_frame = |shape| vertices(shape).map(|point| layers.frame.globalise(point));
    if layers.surroundings.floor.is_none() || layers.backdrop.is_some() {
        let chart = layers.backdrop.iter().flat_map(|chart| chart.corners);
        return bounds(in_map_frame(&layers.free.0).chain(chart));
    }
    let routes = plan.routes.iter().flat_map(Route::corners);
    let (low, high) = bounds(in_map_frame(&layers.area.0).chain(routes));
    let sea_room = SEA_ROOM * (high - low).max();
    (low.add_scalar(-sea_room), high.add_scalar(sea_room))
}

/// Maps the map's frame to a box of pixels.
pub struct View<'a> {
    plan: &'a Plan,
    corner: Point,
    /// The place in the map's frame that is drawn at the top left, inside the border.
    top_left: Point,
    pixels_per_metre: f64,
    pub size: Point,
}

impl<'a> View<'a> {
    /// Shows the plan's `extent` in at most `room` pixels from `corner`.
    pub fn fit(plan: &'a Plan, corner: Point, room: Point) -> Self {
        let (low, high) = extent(plan);
        let pixels_per_metre = room.add_scalar(-2.0 * BORDER).component_div(&(high - low)).min();
        let size = ((high - low) * pixels_per_metre).add_scalar(2.0 * BORDER).map(f64::round);
        Self { plan, corner, top_left: Point::new(low.x, high.y), pixels_per_metre, size }
    }

    fn pixel(&self, place: Point) -> Point {
        let offset = (place - self.top_left) * self.pixels_per_metre;
        self.corner + Point::new(offset.x, -offset.y).add_scalar(BORDER)
    }

    fn outline(&self, shapes: &[geo::Polygon]) -> Lines {
        let pixel = |local| self.pixel(self.plan.layers.frame.globalise(local));
        rings(shapes).map(|ring| ring_points(ring).into_iter().map(pixel).collect()).collect()
    }

    /// A length in pixels, kept to what a painter can handle.
    fn pixels(&self, metres: f64) -> f64 {
        (metres * self.pixels_per_metre).min(4.0 * self.size.max())
    }

    /// What `sensor` sees along `steps`, which are in the map's frame, drawn `extra` pixels wider.
    fn swath(
        &self,
        sensor: &SensorModel,
        steps: impl Iterator<Item = Segment>,
        colour: Colour,
        extra: f64,
    ) -> Vec<Item> {
        let mut items = Vec::new();
        for patch in sensor.patches(steps) {
            let [from, to] = [patch.axis.from, patch.axis.to].map(|end| self.pixel(end));
            let own_width = self.pixels(2.0 * patch.radius) + extra;
            match items.last_mut() {
                Some(Item::Stroke { lines, width, .. }) if *width == own_width => {
                    match lines.last_mut() {
                        Some(line) if line.last() == Some(&from) => line.push(to),
                        _ => lines.push(vec![from, to]),
                    }
                }
                _ => items.push(Item::Stroke {
                    lines: vec![vec![from, to]],
                    width: own_width,
                    colour,
                }),
            }
        }
        items
    }

    /// All that is coverable as missed, and over it what is seen.
    fn coverage(&self) -> Vec<Item> {
        // So that smoothing leaves no red seam where two swaths meet.
        const SEAM: f64 = 0.5;
        let layers = &self.plan.layers;
        let in_map_frame = |step: Segment| {
            Segment::new(layers.frame.globalise(step.from), layers.frame.globalise(step.to))
        };
        let reach = &layers.vantage;
        let mut items = vec![Item::Fill { rings: self.outline(reach), colour: MISSED }];
        items.extend(self.swath(&layers.sight, edges(reach).map(in_map_frame), MISSED, 0.0));
        for Swept { steps, sensor } in &layers.swept {
            items.extend(self.swath(
                sensor,
                steps.iter().copied().map(in_map_frame),
                SEEN_BEFORE,
                SEAM,
            ));
        }
        for line in self.plan.routes.iter().flat_map(|route| route.lines(StepState::is_sensing)) {
            items.extend(self.swath(&layers.sensor, segments(&line), SEEN, SEAM));
        }
        items
    }

    pub fn draw(&self) -> Vec<Item> {
        let mut items = self.ground();
        items.extend(self.regions());
        let (low, high) = (self.corner, self.corner + self.size);
        let frame = vec![vec![low, Point::new(high.x, low.y), high, Point::new(low.x, high.y)]];
        let keep_outs = keep_outs::draw(self.plan, |shapes| self.outline(shapes));
        items.extend(
            (!keep_outs.is_empty()).then_some(Item::Clip { rings: frame, items: keep_outs }),
        );
        items.extend(currents::draw(self.plan, |place| self.pixel(place)));
        items.extend(self.routes());
        items.extend(regions::numbers(self.plan, |place| self.pixel(place)));
        let collisions = self.plan.collisions().iter();
        items.extend(collisions.map(|found| cross(self.pixel(found.place.metres.into()))));
        items
    }

    /// Their tints would disguise what is not seen, so that is drawn again over them.
    fn regions(&self) -> Vec<Item> {
        let (layers, mut items) =
            (&self.plan.layers, regions::tints(self.plan, |place| self.pixel(place)));
        let fill = |region: &Region, colour| {
            let pixel = |local| self.pixel(layers.frame.globalise(local));
            let rings = layers.scan.outlines(region).into_iter();
            Item::Fill {
                rings: rings.map(|ring| ring.into_iter().map(pixel).collect()).collect(),
                colour,
            }
        };
        if !items.is_empty() {
            items.push(fill(&layers.unreachable(), UNREACHABLE));
            items.extend((!layers.is_weighted).then(|| fill(&layers.missed, MISSED)));
        }
        items
    }

    fn ground(&self) -> Vec<Item> {
        let layers = &self.plan.layers;
        let mut items = vec![Item::rectangle(self.corner, self.corner + self.size, BLOCKED)];
        match shading::is_needed(self.plan) {
            true => items.push(self.shaded()),
            false => items.extend([
                Item::Fill { rings: self.outline(&layers.free.0), colour: PAPER },
                Item::Fill { rings: self.outline(&layers.area.0), colour: UNREACHABLE },
                Item::Clip { rings: self.outline(&layers.target.0), items: self.coverage() },
            ]),
        }
        if let Some(chart) = &layers.backdrop {
            let corners = [0, 1, 2].map(|corner| self.pixel(chart.corners[corner]));
            items.insert(1, Item::Image { image: chart.image.clone(), corners });
            items.push(Item::Stroke {
                lines: self.outline(&layers.free.0),
                width: 1.2,
                colour: INK,
            });
        }
        items
    }

    fn shaded(&self) -> Item {
        let pixel = self.pixels_per_metre.recip();
        let top_left = self.top_left + Point::new(-BORDER, BORDER) * pixel;
        let image =
            shading::image(self.plan, top_left, pixel, [self.size.x as u32, self.size.y as u32]);
        let corners = [[0.0, 0.0], [self.size.x, 0.0], [0.0, self.size.y]];
        Item::Image { image, corners: corners.map(|corner| self.corner + Point::from(corner)) }
    }

    fn routes(&self) -> Vec<Item> {
        let thinnest = if shading::is_needed(self.plan) { 0.8 } else { 0.4 };
        let spacing = self.pixels(self.plan.layers.sensor.lane_spacing());
        let width = (spacing / 10.0).clamp(thinnest, 2.0);
        routes::draw(self.plan, width, |place| self.pixel(place))
    }

    /// A bar of a round length, at most 150 pixels long.
    fn add_scale_bar(&self, key: &mut Key) {
        let most = 150.0 / self.pixels_per_metre;
        let power = power_of_ten_below(most);
        let metres =
            [5.0, 2.0].into_iter().map(|step| step * power).find(|&m| m <= most).unwrap_or(power);
        let label = match metres >= 1000.0 {
            true => format!("{} km", metres / 1000.0),
            false => format!("{} m", metres as f32),
        };
        let width = metres * self.pixels_per_metre;
        let bar = |at: Point| {
            let corners = [[0.0, -4.0], [0.0, 4.0], [width, 4.0], [width, -4.0]];
            let line = corners.map(|corner| at + Point::from(corner)).into();
            vec![Item::Stroke { lines: vec![line], width: 1.5, colour: INK }]
        };
        key.add(width, bar, &label);
    }
}

fn cross(centre: Point) -> Item {
    let arm = |x, y| vec![centre - Point::new(x, y), centre + Point::new(x, y)];
    Item::Stroke { lines: vec![arm(8.0, 8.0), arm(8.0, -8.0)], width: 4.0, colour: COLLISION }
}

//! Draws a plan: map, swath, gaps, route, direction, start and scale.

use super::routes::{self, START};
use super::scene::{CHARACTER_WIDTH, Colour, INK, Item, Lines, PAPER, Scene};
use super::{currents, regions, shading};
use crate::geometry::{
    Point, Segment, bounds, edges, power_of_ten_below, ring_points, rings, segments, vertices,
};
use crate::vehicle::Footprint;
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
const FOOTER: f64 = 86.0;
const KEY_ROW: f64 = 24.0;
const TEXT: f64 = 15.0;
/// Of the job's size: how much of the sea floor round it is shown.
const SEA_ROOM: f64 = 0.04;

/// A map with a legend and the main figures under it.
pub fn picture(plan: &Plan) -> Scene {
    let view = View::fit(plan, Point::zeros(), Point::repeat(LONGEST_SIDE));
    let mut items = view.draw();
    let metrics = &plan.metrics;
    let figures = format!(
        "{}: {:.1} m, {:.0} turns, {:.2} % missed, ALOP {:.3}",
        plan.author(),
        metrics.length,
        metrics.turns,
        metrics.missed_percent,
        metrics.alop
    );
    items.push(Item::text(Point::new(BORDER, view.size.y + 24.0), TEXT, figures));
    let mut at = Point::new(BORDER, view.size.y + 49.0);
    let keys = [
        (START, "start"),
        (SEEN, "seen"),
        (MISSED, "missed"),
        (UNREACHABLE, "unreachable"),
        (BLOCKED, "blocked"),
    ];
    let depths = shading::key(plan, Point::new(BORDER, view.size.y + 73.0 + KEY_ROW), TEXT);
    let row_for = |key: &[Item]| if key.is_empty() { 0.0 } else { KEY_ROW };
    let current = currents::key(
        plan,
        Point::new(BORDER, view.size.y + 73.0 + row_for(&depths) + KEY_ROW),
        TEXT,
    );
    let footer = FOOTER + row_for(&depths) + row_for(&current);
    for (colour, name) in
        keys.into_iter().filter(|&(colour, _)| colour != SEEN || depths.is_empty())
    {
        items.push(Item::dot(at + Point::new(6.0, -5.0), 13.0, colour));
        items.push(Item::text(at + Point::new(18.0, 0.0), TEXT, name));
        at.x += 34.0 + name.len() as f64 * TEXT * CHARACTER_WIDTH;
    }
    items.extend(view.scale_bar(at));
    items.extend(routes::key(plan, Point::new(BORDER, view.size.y + 73.0), TEXT));
    items.extend(depths.into_iter().chain(current));
    Scene { size: Point::new(view.size.x.max(NARROWEST), view.size.y + footer), items }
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

    /// What `footprint` sees along `steps`, which are in the map's frame, drawn `extra` pixels wider.
    fn swath(
        &self,
        footprint: &Footprint,
        steps: impl Iterator<Item = Segment>,
        colour: Colour,
        extra: f64,
    ) -> Vec<Item> {
        let mut items = Vec::new();
        for patch in footprint.patches(steps) {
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
        for Swept { steps, footprint } in &layers.swept {
            items.extend(self.swath(
                footprint,
                steps.iter().copied().map(in_map_frame),
                SEEN_BEFORE,
                SEAM,
            ));
        }
        for route in &self.plan.routes {
            items.extend(self.swath(&layers.footprint, segments(&route.corners()), SEEN, SEAM));
        }
        items
    }

    pub fn draw(&self) -> Vec<Item> {
        let mut items = self.ground();
        items.extend(regions::tints(self.plan, |place| self.pixel(place)));
        items.extend(currents::draw(self.plan, |place| self.pixel(place)));
        items.extend(self.routes());
        items.extend(regions::numbers(self.plan, |place| self.pixel(place)));
        let collisions = self.plan.collisions().iter();
        items.extend(collisions.map(|found| cross(self.pixel(found.place.metres.into()))));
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
        let spacing = self.pixels(self.plan.layers.footprint.lane_spacing());
        let width = (spacing / 10.0).clamp(thinnest, 2.0);
        routes::draw(self.plan, width, |place| self.pixel(place))
    }

    /// A bar of a round length, at most 150 pixels long.
    fn scale_bar(&self, at: Point) -> [Item; 2] {
        let most = 150.0 / self.pixels_per_metre;
        let power = power_of_ten_below(most);
        let metres =
            [5.0, 2.0].into_iter().map(|step| step * power).find(|&m| m <= most).unwrap_or(power);
        let (end, tick) = (at + Point::x() * metres * self.pixels_per_metre, Point::new(0.0, -8.0));
        let label = match metres >= 1000.0 {
            true => format!("{} km", metres / 1000.0),
            false => format!("{} m", metres as f32),
        };
        let bar = Item::Stroke {
            lines: vec![vec![at + tick, at, end, end + tick]],
            width: 1.5,
            colour: INK,
        };
        [bar, Item::text(end + Point::x() * 8.0, TEXT, label)]
    }
}

fn cross(centre: Point) -> Item {
    let arm = |x, y| vec![centre - Point::new(x, y), centre + Point::new(x, y)];
    Item::Stroke { lines: vec![arm(8.0, 8.0), arm(8.0, -8.0)], width: 4.0, colour: COLLISION }
}

//! What RViz shows.

mod flat;
mod plan;
mod sketch;
mod vehicle;

pub use plan::{as_preview, markers};
pub use sketch::{handle_of, sketched};
pub use vehicle::of_vehicle;

use super::messages::{point, pose_message};
use crate::Pose;
use crate::geometry::Point;
use r2r::geometry_msgs::msg::Vector3;
use r2r::std_msgs::msg::{ColorRGBA, Header};
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

/// Red, green, blue and opacity.
type Colour = [f32; 4];

/// Of the map's size: the height of a letter, which can then be read with all of the map in view.
const LETTER: f64 = 0.022;
/// Of that height.
const SPACE_WIDTH: f64 = 0.35;
const LETTER_WIDTH: f64 = 0.45;
const LINE_HEIGHT: f64 = 1.05;
/// Words would be lost on a map's black walls without a plate.
const PLATE: Colour = [1.0, 1.0, 1.0, 0.85];
const LINE_CHARACTERS: usize = 44;

/// Metres. RViz's view from above has its camera at 500 m, and shows nothing that is higher.
const MOST_RISE: f64 = 16.0;

/// From one marker to the next, among those that have letters of `size`.
fn rise_for(size: f64) -> f64 {
    (size / 4.0).min(MOST_RISE)
}

/// Takes every marker away.
pub fn cleared(header: Header) -> MarkerArray {
    MarkerArray {
        markers: vec![Marker { header, action: Marker::DELETEALL as i32, ..Marker::default() }],
    }
}

/// Makes markers that lie each a little over the last, so that they do not flicker through each other.
struct Stack<'a> {
    header: &'a Header,
    rise: f64,
    markers: Vec<Marker>,
}

impl<'a> Stack<'a> {
    fn new(header: &'a Header, rise: f64) -> Self {
        Self { header, rise, markers: Vec::new() }
    }

    /// With no `points`, it takes the marker of that name away.
    fn add(
        &mut self,
        name: &str,
        kind: i32,
        colour: Colour,
        size: f64,
        points: &[Point],
    ) -> &mut Marker {
        let ([r, g, b, a], mut pose) = (colour, pose_message(Pose::default()));
        pose.position.z = self.rise * (self.markers.len() + 1) as f64;
        let action = if points.is_empty() { Marker::DELETE as i32 } else { Marker::ADD as i32 };
        self.markers.push_mut(Marker {
            header: self.header.clone(),
            ns: name.into(),
            type_: kind,
            color: ColorRGBA { r, g, b, a },
            scale: Vector3 { x: size, y: size, z: size },
            points: points.iter().copied().map(point).collect(),
            action,
            pose,
            ..Marker::default()
        })
    }

    fn add_flat(&mut self, name: &str, colour: Colour, triangles: &[Point]) {
        self.add(name, Marker::TRIANGLE_LIST as i32, colour, 1.0, triangles);
    }

    /// `text` on a plate that stands on `foot`, if there is one, in letters so many metres high.
    fn add_label(
        &mut self,
        name: &str,
        [ink, paper]: [Colour; 2],
        height: f64,
        foot: Option<Point>,
        text: &str,
    ) {
        let lines = wrapped(text);
        let longest = lines.iter().map(String::len).max().unwrap_or(0) as f64;
        let size = Point::new(LETTER_WIDTH * longest + 1.5, LINE_HEIGHT * lines.len() as f64 + 0.7)
            * height;
        let middle = foot.map(|foot| foot + Point::y() * size.y / 2.0);
        let flat = self.rise / 2.0;
        let plate = self.add_solid(&format!("{name} plate"), Marker::CUBE as i32, paper, middle);
        plate.scale = Vector3 { x: size.x, y: size.y, z: flat };
        let words = self.add_solid(name, Marker::TEXT_VIEW_FACING as i32, ink, middle);
        words.scale = Vector3 { x: SPACE_WIDTH * height, y: 0.0, z: height };
        words.text = lines.join("\n");
    }

    /// One that is placed by its pose.
    fn add_solid(
        &mut self,
        name: &str,
        kind: i32,
        colour: Colour,
        place: Option<Point>,
    ) -> &mut Marker {
        let marker = self.add(name, kind, colour, 1.0, place.as_slice());
        if let Some(place) = marker.points.pop() {
            marker.pose.position.x = place.x;
            marker.pose.position.y = place.y;
        }
        marker
    }
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for paragraph in text.lines() {
        let first = lines.len();
        for word in paragraph.split_whitespace() {
            match lines[first..].last_mut().filter(|line| line.len() + word.len() < LINE_CHARACTERS)
            {
                Some(line) => line.extend([" ", word]),
                None => lines.push(word.into()),
            }
        }
    }
    lines
}

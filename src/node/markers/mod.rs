//! What RViz shows.

mod plan;
mod sketch;
mod vehicle;

pub use plan::{as_preview, markers};
pub use sketch::{handle_of, sketched};
pub use vehicle::Whereabouts;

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
const SPACE_WIDTH: f64 = 0.4;
const LINE_CHARACTERS: usize = 44;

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

    /// Over `place`, if there is one, in letters so many metres high.
    fn add_text(
        &mut self,
        name: &str,
        colour: Colour,
        height: f64,
        place: Option<Point>,
        text: &str,
    ) {
        let marker =
            self.add(name, Marker::TEXT_VIEW_FACING as i32, colour, height, place.as_slice());
        let (place, lines) = (place.unwrap_or_default(), wrapped(text));
        marker.points.clear();
        marker.pose.position.x = place.x;
        marker.pose.position.y = place.y + height * (1.2 + lines.len() as f64 / 2.0);
        marker.scale.x = SPACE_WIDTH * height;
        marker.text = lines.join("\n");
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

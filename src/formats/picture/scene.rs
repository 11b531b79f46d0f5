//! Shapes and text in pixels, with y down, in painting order.

use crate::geometry::Point;

pub type Colour = [u8; 3];
pub type Lines = Vec<Vec<Point>>;

pub const INK: Colour = [0x1d, 0x27, 0x33];
pub const PAPER: Colour = [0xff, 0xff, 0xff];
/// The width of a character of the monospaced font, over its size.
pub const CHARACTER_WIDTH: f64 = 0.602;

pub const TINT_OPACITY: f64 = 0.3;

pub enum Item {
    /// Rings filled by the even-odd rule.
    Fill { rings: Lines, colour: Colour },
    /// The same, but what lies under them shows through.
    Tint { rings: Lines, colour: Colour },
    /// Lines with round ends and joins.
    Stroke { lines: Lines, width: f64, colour: Colour },
    /// `at` is the left end of the baseline.
    Text { at: Point, size: f64, text: String },
    /// A picture stretched over its top left, top right and bottom left corners.
    Image { image: image::RgbaImage, corners: [Point; 3] },
    /// Items that show only inside the rings.
    Clip { rings: Lines, items: Vec<Item> },
}

pub struct Scene {
    pub size: Point,
    pub items: Vec<Item>,
}

/// The matrix that takes an image's pixels to the scene's, column by column.
pub fn image_matrix(image: &image::RgbaImage, [origin, right, bottom]: [Point; 3]) -> [f64; 6] {
    let (across, down) = (
        (right - origin) / f64::from(image.width()),
        (bottom - origin) / f64::from(image.height()),
    );
    [across.x, across.y, down.x, down.y, origin.x, origin.y]
}

impl Item {
    pub fn rectangle(low: Point, high: Point, colour: Colour) -> Self {
        let ring = vec![low, Point::new(high.x, low.y), high, Point::new(low.x, high.y)];
        Self::Fill { rings: vec![ring], colour }
    }

    pub fn dot(centre: Point, width: f64, colour: Colour) -> Self {
        Self::Stroke { lines: vec![vec![centre]], width, colour }
    }

    /// `text` on a patch of paper, about `centre`.
    pub fn badge(centre: Point, text: &str) -> [Self; 2] {
        const SIZE: f64 = 13.0;
        let half = Point::x() * text.len() as f64 * SIZE * CHARACTER_WIDTH / 2.0;
        let inner = half - Point::x() * SIZE * CHARACTER_WIDTH / 2.0;
        let lines = vec![vec![centre - inner, centre + inner]];
        let baseline = centre - half + Point::y() * 0.36 * SIZE;
        [Self::Stroke { lines, width: SIZE + 5.0, colour: PAPER }, Self::text(baseline, SIZE, text)]
    }

    pub fn text(at: Point, size: f64, text: impl Into<String>) -> Self {
        Self::Text { at, size, text: text.into() }
    }
}

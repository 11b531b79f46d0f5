//! Paints a scene as PNG.

use super::scene::{
    CHARACTER_WIDTH, Colour, INK, Item, Lines, PAPER, Scene, TINT_OPACITY, image_matrix,
};
use crate::geometry::Point;
use tiny_skia::{
    Color, FillRule, LineCap, LineJoin, Mask, Paint, Path, PathBuilder, Pixmap, Stroke, Transform,
};

pub fn render(scene: &Scene) -> Result<Vec<u8>, String> {
    let mut pixmap = Pixmap::new(scene.size.x as u32, scene.size.y as u32).ok_or("has no size")?;
    pixmap.fill(Color::from_rgba8(PAPER[0], PAPER[1], PAPER[2], 255));
    for item in &scene.items {
        paint(item, &mut pixmap, None);
    }
    pixmap.encode_png().map_err(|error| error.to_string())
}

/// `None` if the item is empty.
fn paint(item: &Item, pixmap: &mut Pixmap, mask: Option<&Mask>) -> Option<()> {
    let unmoved = Transform::identity();
    match item {
        Item::Fill { rings, colour } => {
            pixmap.fill_path(&path(rings)?, &brush(*colour), FillRule::EvenOdd, unmoved, mask);
        }
        Item::Tint { rings, colour: [red, green, blue] } => {
            let mut tint = Paint::default();
            tint.set_color_rgba8(*red, *green, *blue, (255.0 * TINT_OPACITY) as u8);
            pixmap.fill_path(&path(rings)?, &tint, FillRule::EvenOdd, unmoved, mask);
        }
        Item::Stroke { lines, width, colour } => {
            let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
            let stroke = Stroke { width: *width as f32, line_cap, line_join, ..Stroke::default() };
            pixmap.stroke_path(&path(lines)?, &brush(*colour), &stroke, unmoved, mask);
        }
        Item::Text { at, size, text } => {
            pixmap.fill_path(
                &lettering(*at, *size, text)?,
                &brush(INK),
                FillRule::Winding,
                unmoved,
                mask,
            );
        }
        Item::Image { image, corners } => {
            let mut source = Pixmap::new(image.width(), image.height())?;
            for (target, &image::Rgba([red, green, blue, alpha])) in
                source.pixels_mut().iter_mut().zip(image.pixels())
            {
                *target = tiny_skia::ColorU8::from_rgba(red, green, blue, alpha).premultiply();
            }
            let [a, b, c, d, x, y] = image_matrix(image, *corners).map(|value| value as f32);
            let smooth = tiny_skia::PixmapPaint {
                quality: tiny_skia::FilterQuality::Bilinear,
                ..Default::default()
            };
            pixmap.draw_pixmap(
                0,
                0,
                source.as_ref(),
                &smooth,
                Transform::from_row(a, b, c, d, x, y),
                mask,
            );
        }
        Item::Clip { rings, items } => {
            let mut mask = Mask::new(pixmap.width(), pixmap.height())?;
            mask.fill_path(&path(rings)?, FillRule::EvenOdd, false, unmoved);
            for item in items {
                paint(item, pixmap, Some(&mask));
            }
        }
    }
    Some(())
}

fn brush([red, green, blue]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

fn path(lines: &Lines) -> Option<Path> {
    let mut builder = PathBuilder::new();
    for line in lines.iter().filter(|line| !line.is_empty()) {
        builder.move_to(line[0].x as f32, line[0].y as f32);
        // A lone point is drawn as a line to itself.
        for point in &line[usize::from(line.len() > 1)..] {
            builder.line_to(point.x as f32, point.y as f32);
        }
    }
    builder.finish()
}

fn lettering(at: Point, size: f64, text: &str) -> Option<Path> {
    let font = ttf_parser::Face::parse(epaint_default_fonts::HACK_REGULAR, 0).ok()?;
    let scale = size as f32 / f32::from(font.units_per_em());
    let mut letters = PathBuilder::new();
    for (index, character) in text.chars().enumerate() {
        let mut pen = Pen(PathBuilder::new());
        font.outline_glyph(font.glyph_index(character).unwrap_or_default(), &mut pen);
        let x = at.x + index as f64 * size * CHARACTER_WIDTH;
        let place = Transform::from_row(scale, 0.0, 0.0, -scale, x as f32, at.y as f32);
        if let Some(letter) = pen.0.finish().and_then(|letter| letter.transform(place)) {
            letters.push_path(&letter);
        }
    }
    letters.finish()
}

struct Pen(PathBuilder);

impl ttf_parser::OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

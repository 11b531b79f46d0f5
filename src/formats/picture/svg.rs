//! Writes a scene as SVG.

use super::scene::{Colour, INK, Item, Lines, PAPER, Scene, TINT_OPACITY, image_matrix};
use crate::formats::text::escape_xml;
use base64::Engine;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};

pub fn render(scene: &Scene) -> String {
    let (width, height) = (scene.size.x, scene.size.y);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" stroke-linecap=\"round\" stroke-linejoin=\"round\" \
         fill-rule=\"evenodd\" clip-rule=\"evenodd\" font-family=\"monospace\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"{}\"/>\n",
        hex(PAPER)
    );
    scene.items.iter().for_each(|item| write(item, &mut svg));
    svg + "</svg>\n"
}

fn write(item: &Item, svg: &mut String) {
    let element = match item {
        Item::Fill { rings, colour } => {
            format!("<path fill=\"{}\" d=\"{}\"/>\n", hex(*colour), path(rings))
        }
        Item::Tint { rings, colour } => format!(
            "<path fill=\"{}\" fill-opacity=\"{TINT_OPACITY}\" d=\"{}\"/>\n",
            hex(*colour),
            path(rings)
        ),
        Item::Stroke { lines, width, colour } => format!(
            "<path fill=\"none\" stroke=\"{}\" stroke-width=\"{width:.2}\" d=\"{}\"/>\n",
            hex(*colour),
            path(lines)
        ),
        Item::Text { at, size, text } => format!(
            "<text x=\"{:.1}\" y=\"{:.1}\" font-size=\"{size}\" fill=\"{}\">{}</text>\n",
            at.x,
            at.y,
            hex(INK),
            escape_xml(text)
        ),
        Item::Image { image, corners } => format!(
            "<image width=\"{}\" height=\"{}\" transform=\"matrix({})\" href=\"{}\"/>\n",
            image.width(),
            image.height(),
            image_matrix(image, *corners).map(|value| value.to_string()).join(" "),
            png_address(image)
        ),
        Item::Clip { rings, items } => {
            let id = svg.len();
            *svg += &format!("<clipPath id=\"c{id}\"><path d=\"{}\"/></clipPath>\n", path(rings));
            *svg += &format!("<g clip-path=\"url(#c{id})\">\n");
            items.iter().for_each(|item| write(item, svg));
            "</g>\n".into()
        }
    };
    *svg += &element;
}

/// A URL that holds `image` itself.
pub fn png_address(image: &image::RgbaImage) -> String {
    let mut png = Vec::new();
    let encoder =
        PngEncoder::new_with_quality(&mut png, CompressionType::Default, FilterType::Adaptive);
    // Writing to memory cannot fail.
    let _ = image.write_with_encoder(encoder);
    format!("data:image/png;base64,{}", base64::prelude::BASE64_STANDARD.encode(png))
}

pub fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn path(lines: &Lines) -> String {
    let mut data = String::new();
    for line in lines {
        for (index, point) in line.iter().enumerate() {
            data += &format!("{}{:.2} {:.2}", if index == 0 { 'M' } else { ' ' }, point.x, point.y);
        }
        if line.len() == 1 {
            data += "h0";
        }
    }
    data
}

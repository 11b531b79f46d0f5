//! Pictures of plans. One scene is drawn as SVG or as PNG.

mod map;
mod png;
mod scene;
mod svg;

use crate::Plan;

pub fn encode_svg(plan: &Plan) -> Result<Vec<u8>, String> {
    Ok(svg::render(&map::picture(plan)).into_bytes())
}

pub fn encode_png(plan: &Plan) -> Result<Vec<u8>, String> {
    png::render(&map::picture(plan))
}

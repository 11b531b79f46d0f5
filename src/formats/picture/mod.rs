//! Pictures of plans. One scene is drawn as SVG or as PNG.

mod comparison;
mod map;
mod png;
mod scene;
mod svg;

pub use comparison::Bars;

use crate::Plan;

pub fn encode_comparison(plans: &[Plan], charts: &[Bars], as_svg: bool) -> Result<Vec<u8>, String> {
    let scene = comparison::picture(plans, charts);
    if as_svg { Ok(svg::render(&scene).into_bytes()) } else { png::render(&scene) }
}

pub fn encode_svg(plan: &Plan) -> Result<Vec<u8>, String> {
    Ok(svg::render(&map::picture(plan)).into_bytes())
}

pub fn encode_png(plan: &Plan) -> Result<Vec<u8>, String> {
    png::render(&map::picture(plan))
}

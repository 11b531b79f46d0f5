//! Mission Planner's `.poly`: a latitude and a longitude on each line.

use super::{cells, number, rings};
use crate::formats::drawing::{Drawing, Purpose};
use crate::formats::system::{Claim, Crs};

pub fn parse_poly(text: &str) -> Result<Drawing, String> {
    if text.lines().any(|line| line.trim() == "END") {
        return Err("is an Osmosis polygon, not Mission Planner's; convert it to GeoJSON".into());
    }
    let mut corners = Vec::new();
    cells::for_each_row(&text.replace('#', "# "), |line, cells| {
        let degrees = |column| {
            cells.get(column).and_then(|cell: &&str| number(cell)).filter(|at| at.is_finite())
        };
        match (degrees(0), degrees(1)) {
            (Some(latitude), Some(longitude)) => corners.push([longitude, latitude]),
            _ if cells[0].starts_with('#') => {}
            (None, None) if corners.is_empty() => {}
            _ => {
                return Err(format!(
                    "line {line} is not a corner; give a latitude and a longitude"
                ));
            }
        }
        Ok(())
    })?;
    let outlines = rings::of(vec![(String::new(), corners)]).into_iter();
    let outlines = outlines.map(|ring| ring.meant_for(Purpose::Unstated));
    Ok(Drawing::new(Claim::Named(Crs::Wgs84), outlines.collect()))
}

//! Mission Planner's `.poly` and `.fen`: a latitude and a longitude on each line.

use super::cells::{self, Row};
use super::{number, rings};
use crate::formats::crs::{Claim, Crs};
use crate::formats::vector::{Drawing, Feature, Geometry, Line, Purpose};

pub fn parse_poly(text: &str) -> Result<Drawing, String> {
    if text.lines().any(|line| line.trim() == "END") {
        return Err("is an Osmosis polygon, not Mission Planner's; convert it to GeoJSON".into());
    }
    let outlines = rings::of(vec![(String::new(), corners(text)?)]).into_iter();
    let outlines = outlines.map(|ring| ring.meant_for(Purpose::Unstated));
    Ok(Drawing::new(Claim::Named(Crs::Wgs84), outlines.collect()))
}

/// A point to return to, and then a closed polygon to stay inside.
pub fn parse_fence(text: &str) -> Result<Drawing, String> {
    let rows = corners(text)?;
    let first = rows.iter().take(2).rposition(|row| Some(row) == rows.last());
    let Some(first) = first.filter(|first| rows.len() - first > 3) else {
        return Err(
            "is no whole fence; give a return point, and then corners that end with the first"
                .into(),
        );
    };
    let fence = Feature::new("the fence", Geometry::of_rings([rows[first..].to_vec()]));
    Ok(Drawing::new(Claim::Named(Crs::Wgs84), vec![fence.meant_for(Purpose::StayInside)]))
}

fn corners(text: &str) -> Result<Line, String> {
    let mut corners = Vec::new();
    cells::for_each_row(&text.replace('#', "# "), |Row { line, cells, .. }| {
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
    Ok(corners)
}

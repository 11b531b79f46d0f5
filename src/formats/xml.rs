//! Reads KML polygons and GPX tracks. The reader streams, so depth costs no stack.

use crate::Polygon;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

enum Piece<'a> {
    /// With its name in lower case.
    Open(&'a str, &'a BytesStart<'a>),
    /// With the text since the last element opened.
    Close(&'a str, &'a str),
}

fn walk(xml: &str, mut visit: impl FnMut(Piece) -> Result<(), String>) -> Result<(), String> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut text) = (Vec::new(), String::new());
    loop {
        match reader.read_event().map_err(|error| format!("is not valid XML: {error}"))? {
            Event::Start(element) => {
                open.push(
                    String::from_utf8_lossy(element.local_name().as_ref().as_ref()).to_lowercase(),
                );
                text.clear();
                visit(Piece::Open(&open[open.len() - 1], &element))?;
            }
            Event::End(_) => visit(Piece::Close(&open.pop().unwrap_or_default(), &text))?,
            Event::Text(part) => text += &String::from_utf8_lossy((*part).as_ref()),
            Event::CData(part) => text += &String::from_utf8_lossy((*part).as_ref()),
            Event::Eof if open.is_empty() => return Ok(()),
            Event::Eof => return Err("ends before its elements close; give the whole file".into()),
            _ => {}
        }
    }
}

/// Every polygon, in degrees.
pub fn parse_kml(xml: &str) -> Result<Vec<Polygon>, String> {
    let (mut polygons, mut current, mut is_hole) = (Vec::new(), None::<Polygon>, false);
    walk(xml, |piece| {
        match (piece, &mut current) {
            (Piece::Open("polygon", _), _) => {
                (current, is_hole) = (Some(Polygon::default()), false)
            }
            (Piece::Open(name @ ("innerboundaryis" | "outerboundaryis"), _), _) => {
                is_hole = name == "innerboundaryis"
            }
            (Piece::Close("coordinates", text), Some(polygon)) if is_hole => {
                polygon.holes.push(ring(text)?)
            }
            (Piece::Close("coordinates", text), Some(polygon)) => polygon.outline = ring(text)?,
            (Piece::Close("polygon", _), _) => polygons.extend(current.take()),
            _ => {}
        }
        Ok(())
    })?;
    Ok(polygons)
}

fn ring(text: &str) -> Result<Vec<[f64; 2]>, String> {
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let position = |tuple: &str| match tuple
        .split(',')
        .map(str::parse)
        .collect::<Result<Vec<f64>, _>>()
        .as_deref()
    {
        Ok(&[longitude, latitude] | &[longitude, latitude, _]) => Ok([longitude, latitude]),
        _ => Err(format!(
            "has the coordinates {tuple:.60}; give longitude,latitude with decimal points"
        )),
    };
    tight.split_whitespace().map(position).collect()
}

/// Each track segment and route, in degrees.
pub fn parse_gpx(xml: &str) -> Result<Vec<Vec<[f64; 2]>>, String> {
    let mut lines: Vec<Vec<[f64; 2]>> = Vec::new();
    walk(xml, |piece| {
        match (piece, lines.last_mut()) {
            (Piece::Open("trkseg" | "rte", _), _) => lines.push(Vec::new()),
            (Piece::Open("trkpt" | "rtept", point), Some(line)) => {
                let degrees = |name: &str| {
                    let attribute = point.try_get_attribute(name).ok()??;
                    String::from_utf8_lossy((*attribute.value).as_ref()).trim().parse().ok()
                };
                let place = degrees("lon").zip(degrees("lat"));
                line.push(place.ok_or("has a point without numbers for lon and lat")?.into());
            }
            _ => {}
        }
        Ok(())
    })?;
    lines.retain(|line| !line.is_empty());
    Ok(lines)
}

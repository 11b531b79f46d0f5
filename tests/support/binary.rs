//! Shapefiles, GeoPackages, archives and GeoTIFFs, made byte by byte or by their own libraries.

use super::command::Folder;
use std::io::{Cursor, Write};

/// `name`.shp, .shx and .prj in WGS84, with one polygon. Rings that run clockwise are outlines.
pub fn shapefile(folder: &Folder, name: &str, rings: &[Vec<[f64; 2]>]) {
    let ring = |(index, ring): (usize, &Vec<[f64; 2]>)| {
        let points = ring.iter().map(|&[x, y]| shapefile::Point::new(x, y)).collect();
        if index == 0 {
            shapefile::PolygonRing::Outer(points)
        } else {
            shapefile::PolygonRing::Inner(points)
        }
    };
    let polygon = shapefile::Polygon::with_rings(rings.iter().enumerate().map(ring).collect());
    let writer = shapefile::ShapeWriter::from_path(folder.path(&format!("{name}.shp")));
    writer.unwrap().write_shapes([&polygon]).unwrap();
    let system = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]"#;
    folder.write(&format!("{name}.prj"), system);
}

/// Well-known binary: a type, a count, and what is counted.
pub fn wkb(kind: u32, count: usize, content: &[u8]) -> Vec<u8> {
    [&[1][..], &kind.to_le_bytes(), &(count as u32).to_le_bytes(), content].concat()
}

pub fn wkb_line(kind: u32, line: &[[f64; 2]]) -> Vec<u8> {
    wkb(
        kind,
        line.len(),
        &line.as_flattened().iter().flat_map(|at| at.to_le_bytes()).collect::<Vec<_>>(),
    )
}

/// With one layer, `shapes`, in the system `code`.
pub fn geopackage(folder: &Folder, name: &str, code: u32, geometry: &[u8]) -> rusqlite::Connection {
    let database = rusqlite::Connection::open(folder.path(name)).unwrap();
    let tables = format!(
        "PRAGMA page_size = 512;
         CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
         CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
         CREATE TABLE shapes (geom);
         INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'epsg', {code}, '');
         INSERT INTO gpkg_geometry_columns VALUES ('shapes', 'geom', 7);"
    );
    database.execute_batch(&tables).unwrap();
    database
        .execute("INSERT INTO shapes VALUES (?)", [[b"GP\0\x01\x07\0\0\0", geometry].concat()])
        .unwrap();
    database
}

/// Of files that are in `folder`.
pub fn zip(folder: &Folder, names: &[&str]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in names {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&std::fs::read(folder.path(name)).unwrap()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// White, in 10 m pixels of UTM zone 32 north. It holds only the pixels of 8 x 8, whatever it states.
pub fn geotiff(side: u32) -> Vec<u8> {
    const SHORT: u16 = 3;
    const LONG: u16 = 4;
    const DOUBLE: u16 = 12;
    let doubles = [10.0_f64, 10.0, 0.0, 0.0, 0.0, 0.0, 5e5, 6e6, 0.0].map(f64::to_le_bytes);
    let keys = [1_u16, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32632].map(u16::to_le_bytes);
    // The pixels lie at byte 8, the doubles at 72, the keys at 144 and the tags at 168.
    let tags: [(u16, u16, u32, u32); 10] = [
        (256, LONG, 1, side),
        (257, LONG, 1, side),
        (258, SHORT, 1, 8),
        (262, SHORT, 1, 1),
        (273, LONG, 1, 8),
        (278, LONG, 1, side),
        (279, LONG, 1, 64),
        (33550, DOUBLE, 3, 72),
        (33922, DOUBLE, 6, 96),
        (34735, SHORT, 12, 144),
    ];
    let mut file =
        [b"II*\0\xa8\0\0\0", &[255; 64][..], doubles.as_flattened(), keys.as_flattened(), &[10, 0]]
            .concat();
    for (tag, kind, count, value) in tags {
        file.extend([tag, kind].map(u16::to_le_bytes).as_flattened());
        file.extend([count, value].map(u32::to_le_bytes).as_flattened());
    }
    file.extend([0; 4]);
    file
}

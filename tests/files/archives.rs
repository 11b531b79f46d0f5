//! Binary formats, and their limits. tests/readers has those that GDAL writes.

use crate::support::binary::{geopackage, geotiff, shapefile, wkb, wkb_line, zip};
use crate::support::pond::{self, AREA, ISLAND_AREA, island, plan, shore};

#[test]
fn an_archive_is_read_as_what_it_holds_and_lists_its_layers() {
    let folder = pond::folder();
    shapefile(&folder, "lake", &[shore(), island()]);
    let placemarks = [shore(), island()]
        .map(|ring| format!("<Placemark>{}</Placemark>", pond::kml_polygon(&ring)));
    folder.write("doc.kml", format!("<kml>{}</kml>", placemarks.concat()));
    folder.write("wrecks.dxf", "");
    folder.write("a.kmz", zip(&folder, &["doc.kml"]));
    folder.write(
        "a.zip",
        zip(&folder, &["lake.shp", "lake.prj", "lake.shx", "doc.kml", "wrecks.dxf"]),
    );
    for map in ["lake.shp", "a.kmz", "a.zip:lake", "a.zip:doc.kml"] {
        assert!(plan(&folder, map).has_area(AREA - ISLAND_AREA), "{map}");
    }
    for map in ["a.zip:lake", "a.zip:doc.kml"] {
        plan(&folder, map).says(&["wrecks.dxf", "not read"]);
    }
    folder.refuse("plan a.zip --radius 9", 1, "a.zip:NAME, from \"lake.shp\"");
}

#[test]
fn a_geopackages_arcs_are_followed() {
    let folder = pond::folder();
    let arc = wkb_line(8, &[[500_100.0, 0.0], [500_000.0, 100.0], [499_900.0, 0.0]]);
    let chord = wkb_line(2, &[[499_900.0, 0.0], [500_100.0, 0.0]]);
    geopackage(&folder, "bay.gpkg", 32632, &wkb(10, 1, &wkb(9, 2, &[arc, chord].concat())));
    folder.succeed("plan bay.gpkg --radius 20 --backend mst -o p.json");
    let planned = pond::Planned { warnings: String::new(), file: folder.json("p.json") };
    assert!(planned.has_area(std::f64::consts::PI / 2.0 * (100.0_f64 / 0.9996).powi(2)));
}

#[test]
fn what_would_unpack_past_the_limit_or_never_end_is_refused() {
    let folder = pond::folder();
    let mut archive = zip(&folder, &["pond.geojson"]);
    let entry = archive.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
    let size = entry + 24..entry + 28;
    archive[size.clone()].copy_from_slice(&(1_u32 << 31).to_le_bytes());
    folder.write("huge.zip", &archive);
    archive[size].copy_from_slice(&9_u32.to_le_bytes());
    folder.write("lying.zip", &archive);
    folder.write("huge.tif", geotiff(90_000));
    let nested = (0..9999).fold(wkb_line(2, &shore()), |inner, _| wkb(7, 1, &inner));
    geopackage(&folder, "deep.gpkg", 4326, &nested);
    let endless = "DROP TABLE shapes; CREATE VIEW shapes AS WITH RECURSIVE rows(geom) AS \
                   (SELECT 1 UNION ALL SELECT geom FROM rows) SELECT geom FROM rows WHERE geom = 2";
    geopackage(&folder, "endless.gpkg", 4326, &[]).execute_batch(endless).unwrap();
    for (map, advice) in [
        ("huge.zip", "at most 1 GiB"),
        ("lying.zip", "cannot be unzipped"),
        ("huge.tif --water ffffff", "at most 400000000"),
        ("deep.gpkg", "too deeply"),
        ("endless.gpkg", "interrupted"),
    ] {
        folder.refuse(&format!("plan {map} --radius 20"), 1, advice);
    }
}

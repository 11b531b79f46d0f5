//! Reading map_server maps and WKT.

use crate::support;
use crate::support::command::Folder;
use coverage_planner::formats::{add_areas, read_grid, read_map};
use coverage_planner::{Backend, Progress, plan};

const SHADES: [u8; 6] = [0, 50, 128, 205, 254, 255];

fn describe(folder: &Folder, image: &str, extra: &str) -> std::path::PathBuf {
    let common = "resolution: 0.5\norigin: [1, 2, 0.5]\noccupied_thresh: '0.65'";
    folder.write("map.yaml", format!("image: {image}\n{common}\n{extra}"))
}

fn save_shades(folder: &Folder, name: &str) {
    image::GrayImage::from_raw(3, 2, SHADES.into()).unwrap().save(folder.path(name)).unwrap();
}

#[test]
fn every_mode_gives_nav2s_values_in_every_image_format() {
    let folder = Folder::new();
    for name in ["m.pgm", "m.png", "m.bmp"] {
        save_shades(&folder, name);
        for (extra, cells) in [
            ("negate: 0", [-1, 0, 0, 100, 100, -1]),
            ("negate: true\nmode: Trinary", [100, 100, 100, 0, -1, -1]),
            ("negate: 0\nmode: scale", [0, 0, 0, 100, 100, 67]),
            ("negate: 0\nmode: raw", [-1, -1, -1, 0, 50, -1]),
        ] {
            let path = describe(&folder, name, &format!("free_thresh: 0.196\n{extra}"));
            let grid = read_grid(path).unwrap().content;
            assert_eq!(grid.cells(), cells, "{name} {extra}");
            assert_eq!((grid.width(), grid.resolution(), grid.origin().yaw), (3, 0.5, Some(0.5)));
        }
    }
}

#[test]
fn transparent_pixels_are_unknown_and_text_pgm_is_read() {
    let folder = Folder::new();
    let pixels = vec![255, 255, 255, 255, 255, 255, 255, 254];
    image::RgbaImage::from_raw(1, 2, pixels).unwrap().save(folder.path("m.png")).unwrap();
    folder.write("m.pgm", "P2\n# sixteen bits\n1 2\n65535\n65535\n32000\n");
    for name in ["m.png", "m.pgm"] {
        let path = describe(&folder, name, "free_thresh: 0.2\nnegate: 0");
        assert_eq!(read_grid(path).unwrap().content.cells(), [-1, 0]);
    }
}

#[test]
fn no_threshold_frees_unknown_grey() {
    let folder = Folder::new();
    save_shades(&folder, "m.pgm");
    let warnings = |extra| read_grid(describe(&folder, "m.pgm", extra)).unwrap().warnings;
    assert!(warnings("negate: 0\nfree_thresh: 0.25")[0].contains("0.196"));
    assert!(warnings("negate: 0\nfree_thresh: 0.196").is_empty());
    let humble = describe(&folder, "m.pgm", "negate: 0\nfree_thresh: 0.25");
    assert_eq!(read_grid(humble).unwrap().content.cells()[..2], [-1, 0]);
}

#[test]
fn unknown_cells_are_blocked_unless_allowed() {
    let folder = Folder::new();
    save_shades(&folder, "m.pgm");
    let world =
        read_map(describe(&folder, "m.pgm", "negate: 0\nfree_thresh: 0.196")).unwrap().content;
    let mut request = support::request(Backend::Mst, [0.0; 2], 2.0, 0.0);
    request.start = None;
    for (allow_unknown, cells) in [(false, 2.0), (true, 4.0)] {
        request.settings.allow_unknown = allow_unknown;
        let covered = plan(&world, &request, &Progress::new()).unwrap().metrics.covered_area;
        assert!((covered - cells * 0.25).abs() < 1e-6);
    }
}

#[test]
fn a_faulty_map_names_its_fault() {
    let folder = Folder::new();
    save_shades(&folder, "m.pgm");
    folder.write("cut.pgm", "P5 3 2 255 ab");
    folder.write("huge.pgm", "P5 90000 90000 255 ab");
    for (image, extra, advice) in [
        ("absent.png", "negate: 0\nfree_thresh: 0.2", "absent.png does not exist"),
        ("cut.pgm", "negate: 0\nfree_thresh: 0.2", "whole"),
        ("huge.pgm", "negate: 0\nfree_thresh: 0.2", "at most"),
        ("m.pgm", "negate: 0", "free_thresh"),
        ("m.pgm", "negate: 0\nfree_thresh: 0.9", "the lower"),
        ("m.pgm", "negate: 0\nfree_thresh: 0.2\nmode: fuzzy", "trinary"),
    ] {
        let error = read_map(describe(&folder, image, extra)).unwrap_err().to_string();
        assert!(error.contains(advice), "{error}");
    }
}

#[test]
fn wkt_is_read_in_all_its_spellings() {
    let folder = Folder::new();
    for (text, count) in [
        ("polygon((0 0,4 0,4 4))", 1),
        ("POLYGON Z ((0 0 1, 4 0 1, 4 4 1, 0 0 1))\r\n", 1),
        ("MULTIPOLYGON (((0 0, 4 0, 4 4, 0 0)), ((5 5, 6 5, 6 6, 5 5)))", 2),
        ("POLYGON ((0 0, 4 0, 4 4, 0 0))\nPOLYGON ((5 5, 6 5, 6 6, 5 5))", 2),
        ("GEOMETRYCOLLECTION (POINT (1 1), POLYGON ((0 0, 4 0, 4 4, 0 0)))", 1),
    ] {
        let (world, mut request) = (
            read_map(folder.path("room.wkt")).unwrap().content,
            coverage_planner::Request::default(),
        );
        add_areas(folder.write("a.WKT", text), &world, &mut request).unwrap();
        let polygons = request.areas;
        assert_eq!((polygons.len(), polygons[0].outline[2]), (count, [4.0, 4.0]), "{text}");
    }
    for text in ["POINT (1 1)", "POLYGON ((0 0, 4 0, 4", &"GEOMETRYCOLLECTION (".repeat(100_000)] {
        assert!(read_map(folder.write("a.wkt", text)).is_err());
    }
}

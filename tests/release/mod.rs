//! What the docs of a release promise to programs and files. A change to what these tests expect
//! needs its upgrade step in CHANGELOG.md. `stored/` holds files that a release wrote or read,
//! named by their format's version. test/test_release.py does the same for the node.

mod command_line;
mod rust_api;
mod stored_files;

use crate::support::command::Folder;

/// A scratch folder with a copy of each stored file.
fn folder_with_stored_files() -> Folder {
    let folder = Folder::new();
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release/stored");
    for file in std::fs::read_dir(stored).unwrap().map(Result::unwrap) {
        folder.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    folder
}

/// Writes `NAME.yaml` and its image: 10 x 8 m in 1 m cells, all of one `value` but the top right.
fn write_grid(folder: &Folder, name: &str, value: u8, top_right: u8) {
    let mut pixels = [value; 80];
    pixels[9] = top_right;
    folder.write(&format!("{name}.pgm"), [b"P5\n10 8\n255\n", &pixels[..]].concat());
    let description = format!(
        "image: {name}.pgm\nmode: raw\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\n\
         occupied_thresh: 0.65\nfree_thresh: 0.196\n"
    );
    folder.write(&format!("{name}.yaml"), description);
}

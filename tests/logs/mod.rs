//! From what a vehicle or a walker recorded to a report that is true.

mod breaks;
mod fleets;
#[cfg(feature = "gis")]
mod formats;
mod outlines;

use crate::support::command::Folder;

/// Holds `sea.wkt`, of 1000 x 100 m.
fn sea() -> Folder {
    let folder = Folder::new();
    folder.write("sea.wkt", "POLYGON ((0 0, 1000 0, 1000 100, 0 100, 0 0))");
    folder
}

/// `header`, and a row for each of `items`.
fn table<T>(header: &str, items: impl IntoIterator<Item = T>, row: impl Fn(T) -> String) -> String {
    items.into_iter().fold(format!("{header}\n"), |text, item| text + &row(item) + "\n")
}

/// The vehicle and the trip of each route in a plan's JSON.
fn owners(folder: &Folder, name: &str) -> Vec<[u64; 2]> {
    let owner =
        |route: &serde_json::Value| ["vehicle", "trip"].map(|key| route[key].as_u64().unwrap());
    folder.json(name)["routes"].as_array().unwrap().iter().map(owner).collect()
}

//! A forecast on the command line.

use crate::support::command::Folder;
use crate::support::sea::{forecast, tide};

const JOB: &str = "bank.wkt --origin 0,0 --radius 1000 --speed 0.5 --current-file sea.nc";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("sea.nc", forecast(tide));
    folder.write("bank.wkt", "POLYGON ((0 0, 9000 0, 9000 7000, 0 7000, 0 0))");
    folder
}

#[test]
fn score_times_a_plan_for_its_departure_and_names_too_strong_a_current() {
    let folder = folder();
    let at_noon = format!("{JOB} --departure 2026-06-01T14:00+02:00");
    let said = folder
        .succeed(&format!("plan {at_noon} --start 500,500 --backend mst -o plan.json -o plan.svg"))
        .out;
    assert!(
        said.contains("departure        2026-06-01T12:00:00Z") && said.contains("speed needed"),
        "{said}"
    );
    assert_eq!(folder.json("plan.json")["departure"], "2026-06-01T12:00:00Z");
    assert!(folder.text("plan.svg").contains("m/s of current as the vehicle passes"));

    let ratio = |job: &str| {
        folder.succeed(&format!("score {job} plan.json -o scored.json"));
        folder.metric("scored.json", "duration") / folder.metric("plan.json", "duration")
    };
    assert!((ratio(&at_noon) - 1.0).abs() < 1e-3);
    assert!((ratio(&format!("{JOB} --departure 2026-06-01T15:00Z")) - 1.0).abs() > 0.01);
    folder.refuse(
        &format!("score {at_noon} plan.json --speed-margin 80 -o goto_l10.ma"),
        1,
        "where holding the line takes",
    );
    assert!(!folder.path("goto_l10.ma").exists());
    folder.refuse(
        &format!("score {JOB} plan.json --departure 2026-06-04T20:00Z"),
        1,
        "outlast the forecast",
    );
}

#[test]
fn flags_that_cannot_work_are_refused() {
    let folder = folder();
    let plan = format!("plan {JOB} --backend mst");
    folder.refuse(&plan, 1, "from 2026-06-01T00:00:00Z to 2026-06-05T00:00:00Z");
    folder.refuse(&format!("{plan} --departure noon"), 2, "ISO 8601");
    folder.refuse(
        &format!("{plan} --departure 2026-06-02 --latest-departure 2026-06-01"),
        2,
        "a time after",
    );
    folder.refuse(
        &format!("{plan} --current-depth 50 --dive-depth 20"),
        2,
        "below the current_depth",
    );
    folder.refuse(&format!("{plan} --current 0.1,0"), 2, "cannot be used with");
    folder.refuse(&plan.replace("--origin 0,0", ""), 1, "--origin");
    folder.refuse("plan room.wkt --radius 1 --departure 2026-06-01", 2, "give --current-file");
    folder.write("settings.yaml", "departure: 2026-06-01T00:00:00Z\n");
    let said = folder.succeed("plan room.wkt --radius 1 --config settings.yaml").err;
    assert!(said.contains("departure has no effect without a current forecast"), "{said}");
    folder.succeed(&format!("{plan} --config settings.yaml"));
}

#[test]
fn a_forecast_that_is_cut_short_is_an_error_once_its_end_is_needed() {
    let folder = folder();
    let whole = forecast(tide);
    folder.write("sea.nc", &whole[..whole.len() * 11 / 20]);
    folder.refuse(
        &format!("plan {JOB} --backend mst --departure 2026-06-01"),
        1,
        "give a whole NetCDF file",
    );
}

#[test]
fn the_example_forecast_plans_a_dive_that_is_true_at_its_depths() {
    let (folder, maps) = (Folder::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/examples/maps"));
    for file in ["bank.geojson", "bank_tides.nc"] {
        std::fs::copy(format!("{maps}/{file}"), folder.path(file)).unwrap();
    }
    let job = "bank.geojson --radius 1000 --speed 0.45 --current-file bank_tides.nc --departure \
         2026-06-01T06:00Z";
    let said = folder.succeed(&format!(
        "plan {job} --start -22.43,48.72 --dive-depth 100 --backend tsp --planning-time 1e5 -o \
         plan.json"
    ));
    assert_eq!(said.err, "");
    folder.succeed(&format!(
        "score {job} plan.json --current-depth 120 --speed-margin 1 -o deep.json"
    ));
    assert!(
        folder.metric("deep.json", "duration") > 1.005 * folder.metric("plan.json", "duration")
    );
}

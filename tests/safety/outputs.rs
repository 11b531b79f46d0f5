use super::{PLAN, harbour};
use crate::support::command::Folder;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

const JOB: &str = "--radius 25 --start 30,30 --speed 0.3";

fn names(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| !name.ends_with(".wkt"));
    names.sort();
    names
}

#[test]
fn a_fleet_s_files_replace_our_own_and_nobody_else_s() {
    for ending in ["plan", "waypoints", "bhv"] {
        let folder = harbour();
        let command = format!("{PLAN} {JOB} --vehicles 2 -o m.{ending}");
        let second = format!("m_1.{ending}");
        folder.write(&second, "QGC WPL 110\n");
        folder.refuse(&command, 1, &second);
        assert_eq!(
            (names(&folder), folder.text(&second)),
            (vec![second.clone()], "QGC WPL 110\n".into())
        );

        std::fs::remove_file(folder.path(&second)).unwrap();
        folder.succeed(&command);
        folder.succeed(&command);
    }
}

#[test]
fn parts_of_an_earlier_plan_are_set_aside_and_not_lost() {
    let folder = harbour();
    folder.succeed(&format!("{PLAN} {JOB} --vehicles 3 -o m.waypoints"));
    let third = folder.text("m_2.waypoints");
    folder.write("m_7.waypoints", "somebody's own");
    folder.succeed(&format!("{PLAN} {JOB} --vehicles 2 -o m.waypoints"));
    assert_eq!(
        names(&folder),
        ["m_0.waypoints", "m_1.waypoints", "m_2.waypoints.old", "m_7.waypoints"]
    );
    assert_eq!(folder.text("m_2.waypoints.old"), third);
}

#[test]
fn a_full_disk_leaves_every_file_as_it_was() {
    let folder = harbour();
    folder.write("m.gpx", "earlier");
    let limited = "trap '' XFSZ; ulimit -f 40; exec \"$0\" \"$@\"";
    let arguments = format!("{PLAN} {JOB} -o m.gpx -o m.html");
    let mut command = Command::new("sh");
    command
        .args(["-c", limited, env!("CARGO_BIN_EXE_coverage-planner")])
        .args(arguments.split(' '));
    let output = command.current_dir(folder.path("")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("m.html: cannot be written"));
    assert_eq!((names(&folder), folder.text("m.gpx")), (vec!["m.gpx".into()], "earlier".into()));
}

#[test]
fn ctrl_c_while_writing_leaves_all_of_the_files_or_none() {
    let folder = harbour();
    let outputs: String = (0..40).map(|number| format!(" -o {number}.png")).collect();
    let mut command = Command::new(env!("CARGO_BIN_EXE_coverage-planner"));
    command.args(format!("{PLAN} {JOB}{outputs}").split(' ')).current_dir(folder.path(""));
    let mut child = command.stdout(std::process::Stdio::null()).spawn().unwrap();
    // Two at once are no longer the trial of whether the folder can be written to.
    while names(&folder).len() < 2 && child.try_wait().unwrap().is_none() {}
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let has_ended_well = child.wait().unwrap().success();
    assert_eq!(names(&folder).len(), if has_ended_well { 40 } else { 0 });
}

#[test]
fn closed_pipes_lose_nothing() {
    let folder = harbour();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_coverage-planner"));
    command.args(format!("{PLAN} --radius 25 -o m.plan").split(' ')).current_dir(folder.path(""));
    assert!(command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap().success());
    assert_eq!(names(&folder), ["m.plan"]);
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_a_link_stays_a_link() {
    let folder = harbour();
    let private = folder.write("private.json", "");
    std::fs::set_permissions(&private, std::fs::Permissions::from_mode(0o600)).unwrap();
    symlink("private.json", folder.path("latest.json")).unwrap();
    folder.succeed(&format!("{PLAN} {JOB} -o latest.json -o m.csv"));
    assert!(folder.path("latest.json").is_symlink() && folder.routes("private.json").len() == 1);
    assert_eq!(private.metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn no_output_has_a_folder_s_name_or_a_control_character() {
    let folder = harbour();
    std::fs::create_dir(folder.path("clients")).unwrap();
    folder.write("clients/far.wkt", "SRID=4326;POINT (8.1 -53)");
    let run = folder.succeed(&format!(
        "{PLAN} {JOB} --vehicles 2 --keep-out=clients/far.wkt -o clients/m\x1b[2J.plan -oclients/p.html"
    ));
    let page = folder.text("clients/p.html");
    assert!(page.contains("far.wkt") && !page.contains("clients"));
    assert!(run.out.contains("wrote") && ![run.out, run.err, page].concat().contains('\x1b'));
    assert!(!folder.run("plan no\x1b[2J.wkt --radius 1").err.contains('\x1b'));
}

#[test]
fn a_map_s_image_replaces_only_its_own() {
    let folder = harbour();
    image::RgbImage::from_pixel(9, 9, image::Rgb([0, 0, 255])).save(folder.path("c.png")).unwrap();
    let extract = "extract c.png --water 0000ff --resolution 1 -o";
    folder.write("other.pgm", "another map's");
    folder.refuse(&format!("{extract} other.yaml"), 2, "other.pgm");
    assert_eq!(folder.text("other.pgm"), "another map's");
    folder.succeed(&format!("{extract} own.yaml"));
    folder.succeed(&format!("{extract} own.yaml"));
}

//! A Slocum's `goto_lNN.ma` and a Seaglider's `targets`.

use super::lists::{List, Lister};
use crate::Plan;
use crate::formats::minutes::spell;
use crate::formats::{File, Files};
use geo::{Bearing, Geodesic};

const VERSION: u32 = 1;
/// By its manual. Newer gliders hold more.
const USUAL_SLOCUM_WAYPOINTS: usize = 8;
const LAST_SLOCUM_NUMBER: usize = 99;
/// Metres. A Slocum takes no less, and no glider knows its place better.
const LEAST_ARRIVAL_RADIUS: f64 = 10.0;

/// The NN of `goto_lNN`.
pub fn slocum_number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix("goto_l")?;
    (digits.len() == 2 && digits.bytes().all(|mark| mark.is_ascii_digit()))
        .then(|| digits.parse().ok())?
}

fn lister(plan: &Plan) -> Result<Lister<'_>, String> {
    if plan.layers.motion.sea().is_some_and(|sea| sea.forecast.is_surface_only) {
        return Err(
            "is not written: the plan is for the current at the surface, and a glider dives; \
                    give its --dive-depth, or --current-depth 0 if it stays on top"
                .into(),
        );
    }
    Lister::new(plan, LEAST_ARRIVAL_RADIUS)
}

/// A glider loads a list by its number, so parts and vehicles take the numbers that follow.
pub fn encode_slocum(plan: &Plan, name: &str) -> Result<Files, String> {
    let lister = lister(plan)?;
    let lists = lister.lists(&lister.in_minutes()?, USUAL_SLOCUM_WAYPOINTS, VERSION, name);
    let (first, mut warnings) = (slocum_number(name), lister.warnings());
    warnings.extend(lister.delay_warning());
    let stem = |index: usize, list: &List<_>| match first {
        Some(first) => format!("goto_l{:02}", first + index),
        None => list.stem.clone(),
    };
    match first {
        Some(first) if first + lists.len() - 1 > LAST_SLOCUM_NUMBER => {
            return Err(format!(
                "needs {} files, and their numbers end at {LAST_SLOCUM_NUMBER}; start from a lower \
                 number, raise --max-items if the glider holds more, or plan less with --time-limit",
                lists.len()
            ));
        }
        Some(_) if lists.len() > 1 => {
            let files =
                lists.iter().enumerate().map(|(index, list)| format!("{}.ma", stem(index, list)));
            let owned = |(file, list): (String, &List<_>)| {
                if plan.routes.len() > 1 { format!("{file} ({})", list.owner) } else { file }
            };
            let files: Vec<_> = files.zip(&lists).map(owned).collect();
            warnings.push(format!(
                "is {} lists, and a glider's mission must run each of its own in turn: {}",
                lists.len(),
                files.join(", ")
            ));
        }
        Some(_) => {}
        None => {
            warnings.push("a Slocum loads only files that are called goto_lNN.ma; rename it".into())
        }
    }
    let file = |(index, list): (usize, &List<[f64; 2]>)| {
        let rows: String = list
            .waypoints
            .iter()
            .map(|&[east, north]| format!("{} {}\n", spell(east), spell(north)))
            .collect();
        let text = format!(
            "behavior_name=goto_list\n# {}\n<start:b_arg>\n\
             b_arg: start_when(enum) 0\n\
             b_arg: num_legs_to_run(nodim) -2\n\
             b_arg: initial_wpt(enum) 0\n\
             b_arg: list_stop_when(enum) 7\n\
             b_arg: list_when_wpt_dist(m) {:.0}\n\
             b_arg: num_waypoints(nodim) {}\n\
             <end:b_arg>\n<start:waypoints>\n{rows}<end:waypoints>\n",
            list.label,
            lister.arrival_radius.floor(),
            list.waypoints.len()
        );
        File { stem: Some(stem(index, list)), bytes: text.into_bytes() }
    };
    Ok(Files { files: lists.iter().enumerate().map(file).collect(), warnings })
}

pub fn encode_seaglider(plan: &Plan, name: &str) -> Result<Files, String> {
    let lister = lister(plan)?;
    let file = |list: List<[f64; 2]>| {
        let target = |(&[east, north], number): (&[f64; 2], usize)| {
            let next = (number + 1).min(list.waypoints.len());
            // A glider that surfaces past its circle would turn back for it. The last target is
            // where it stays, and it may come to the first from anywhere.
            let before = number.checked_sub(2).filter(|_| next > number);
            let finish = before.map_or_else(String::new, |before| {
                let bearing = Geodesic.bearing(list.waypoints[before].into(), [east, north].into());
                format!(" finish={}", bearing.round() % 360.0)
            });
            format!(
                "WP{number:02} lat={} lon={} radius={}{finish} goto=WP{next:02}\n",
                spell(north),
                spell(east),
                lister.arrival_radius.floor()
            )
        };
        let targets: String = list.waypoints.iter().zip(1..).map(target).collect();
        File { stem: Some(list.stem), bytes: format!("/ {}\n{targets}", list.label).into_bytes() }
    };
    let files = lister
        .lists(&lister.in_minutes()?, usize::MAX, VERSION, name)
        .into_iter()
        .map(file)
        .collect();
    Ok(Files {
        files,
        warnings: lister.warnings().into_iter().chain(lister.delay_warning()).collect(),
    })
}

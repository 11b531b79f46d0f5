//! `coverage-planner compare`.

use super::{Failure, arguments, help, inputs, random_maps, summary};
use crate::formats::{self, Bars, Map};
use crate::{Backend, Metrics, Plan, Pose, Progress, Request, Settings};
use clap::{Arg, ArgMatches, Command, value_parser};

type Figure = fn(&Metrics) -> f64;
const FIGURES: [(&str, Figure); 5] = [
    ("UAR %", |metrics| metrics.uar_percent),
    ("ALOP", |metrics| metrics.alop),
    ("turns", |metrics| metrics.turns),
    ("duration s", |metrics| metrics.duration),
    ("planning ms", |metrics| 1e3 * metrics.planning_time),
];
const BACKENDS: [Backend; 5] =
    [Backend::Tsp, Backend::MstHex, Backend::Mst, Backend::Ocp, Backend::Voronoi];

pub fn command() -> Command {
    let own = [
        arguments::map().required(false).num_args(1..).required_unless_present("random"),
        Arg::new("random")
            .long("random")
            .value_name("N")
            .value_parser(value_parser!(u16).range(1..))
            .conflicts_with("MAP")
            .help("Use N random 120 x 90 m basins; the radius then defaults to 6.25 m"),
        arguments::numbers("start", "X,Y", 2, 2).help("Where the vehicle is on every map"),
        arguments::outputs()
            .help("Show the first map's routes and the figures, as .html, .svg or .png"),
    ];
    Command::new("compare")
        .about("Runs every backend on the same maps, and compares them")
        .args(help::by_subject(own.into_iter().chain(arguments::job())))
        .after_help(help::examples(&[(
            "See which backend suits a map",
            "compare harbour.yaml --radius 25 --clearance 8 -o backends.html",
        )]))
}

pub fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let outputs = inputs::checked_outputs(flags, formats::check_picture)?;
    if flags.contains_id("backend") {
        return Err(Failure::usage("compare runs every backend; leave out --backend"));
    }
    let random = flags.get_one::<u16>("random");
    let settings = arguments::settings(flags, random.map(|_| random_maps::RADIUS))?;
    let mut maps: Vec<Map> = match random {
        Some(&count) => {
            random_maps::basins(count, settings.seed)?.into_iter().map(Map::from).collect()
        }
        None => arguments::paths(flags, "MAP")
            .map(|path| inputs::read_map(flags, path, &settings))
            .collect::<Result<_, _>>()?,
    };
    let start = arguments::pair(flags, "start").or(random.map(|_| random_maps::START));
    let request = |map: &Map| -> Result<Request, Failure> {
        let start = start.map(|start| map.position("the start", start)).transpose()?;
        Ok(Request {
            start: start.map(|[x, y]| Pose::new(x, y)),
            ..inputs::request(flags, settings.clone(), map)?
        })
    };
    let mut requests: Vec<_> = maps.iter().map(request).collect::<Result<_, _>>()?;
    for (map, request) in maps.iter_mut().zip(&requests) {
        inputs::add_the_sea(flags, map, request, &[])?;
    }
    let can_serve =
        |&backend: &Backend| Settings { backend, ..settings.clone() }.check_backend().is_ok();
    let backends: Vec<_> = BACKENDS.into_iter().filter(can_serve).collect();
    if backends.len() < BACKENDS.len() {
        summary::warn(&[
            "the mst backends are left out, since they cannot plan for this sensor".into()
        ]);
    }

    let (mut examples, mut results): (Vec<Plan>, Vec<Vec<Metrics>>) = Default::default();
    for &backend in &backends {
        let mut measured = Vec::new();
        for (map, request) in maps.iter().zip(&mut requests) {
            request.settings.backend = backend;
            let plan = crate::plan(&map.world, request, &Progress::new())?;
            measured.push(plan.metrics.clone());
            examples.extend(Some(plan).filter(|_| measured.len() == 1));
        }
        results.push(measured);
    }
    let charts = FIGURES.map(|(title, figure)| Bars {
        title,
        values: results.iter().map(|all| spread(all, figure)).collect(),
    });
    summary::say(&table(&backends, &charts, maps.len()));
    examples.iter_mut().for_each(|plan| plan.provenance = summary::provenance());
    Ok(summary::write_together(|batch| {
        let stage = |path| formats::stage_comparison(&examples, &charts, maps.len(), path, batch);
        outputs.into_iter().try_for_each(stage)
    })?)
}

/// The mean and the sample standard deviation.
fn spread(results: &[Metrics], figure: Figure) -> (f64, f64) {
    let count = results.len() as f64;
    let mean = results.iter().map(figure).sum::<f64>() / count;
    let squares: f64 = results.iter().map(|metrics| (figure(metrics) - mean).powi(2)).sum();
    (mean, (squares / (count - 1.0).max(1.0)).sqrt())
}

fn table(backends: &[Backend], charts: &[Bars], maps: usize) -> String {
    let mut table = format!("mean ± standard deviation over {maps} map(s)\n{:<8}", "backend");
    table.extend(charts.iter().map(|chart| format!("{:>18}", chart.title)));
    for (row, backend) in backends.iter().enumerate() {
        table += &format!("\n{:<8}", backend.name());
        for chart in charts {
            let ((mean, deviation), places) = (chart.values[row], chart.decimal_places());
            table += &format!("{:>18}", format!("{mean:.places$} ± {deviation:.places$}"));
        }
    }
    table + "\n"
}

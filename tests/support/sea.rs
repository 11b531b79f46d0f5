//! Forecasts made from a formula, and a vehicle that is flown through the formula itself.

use coverage_planner::{Georeference, Plan, Route, Time};

pub const DEPARTURE: &str = "2026-06-01T00:00:00Z";
const HOURS: usize = 97;
const NODES: usize = 17;
/// Degrees. The grid is round longitude and latitude 0, where north is nearly the same everywhere.
const NODE_SPACING: f64 = 0.025;

/// m/s east and north, at a place in metres and so many seconds after the departure.
pub type Current = fn([f64; 2], f64) -> [f64; 2];

pub fn earth() -> Georeference {
    Georeference::new([0.0; 2]).unwrap()
}

/// An ellipse along x, and a shear.
pub fn tide([_, y]: [f64; 2], seconds: f64) -> [f64; 2] {
    let (sine, cosine) = (std::f64::consts::TAU * seconds / (12.42 * 3600.0)).sin_cos();
    [0.25 * cosine + 1e-5 * y, 0.06 * sine]
}

/// As a forecast has it: linear between whole hours.
fn hourly(current: Current, place: [f64; 2], seconds: f64) -> [f64; 2] {
    let hours = seconds / 3600.0;
    let [before, after] = [0.0, 1.0].map(|later| current(place, 3600.0 * (hours.floor() + later)));
    [0, 1].map(|axis| before[axis] + (after[axis] - before[axis]) * hours.fract())
}

fn text(out: &mut Vec<u8>, text: &str) {
    out.extend((text.len() as u32).to_be_bytes());
    out.extend(text.bytes());
    out.resize(out.len().next_multiple_of(4), 0);
}

/// As classic NetCDF, hour by hour.
pub fn forecast(current: Current) -> Vec<u8> {
    let axis: Vec<_> =
        (0..NODES).map(|node| NODE_SPACING * (node as f64 - (NODES / 2) as f64)).collect();
    let places: Vec<_> = axis
        .iter()
        .flat_map(|&north| axis.iter().map(move |&east| earth().to_metres([east, north])))
        .collect();
    let component = |index: usize| {
        let at_hour =
            |hour| places.iter().map(move |&place| current(place, 3600.0 * hour as f64)[index]);
        (0..HOURS).flat_map(at_hour).collect::<Vec<_>>()
    };
    let variables = [
        ("time", vec![0], "hours since 2026-06-01", (0..HOURS).map(|hour| hour as f64).collect()),
        ("lat", vec![1], "degrees_north", axis.clone()),
        ("lon", vec![2], "degrees_east", axis.clone()),
        ("water_u", vec![0, 1, 2], "m/s", component(0)),
        ("water_v", vec![0, 1, 2], "m/s", component(1)),
    ];
    let numbers = |out: &mut Vec<u8>, numbers: &[usize]| {
        out.extend(numbers.iter().flat_map(|&own| (own as u32).to_be_bytes()))
    };
    let header = |mut offset: usize| {
        let mut out = b"CDF\x01".to_vec();
        numbers(&mut out, &[0, 10, 3]);
        for (name, _, _, values) in &variables[..3] {
            text(&mut out, name);
            numbers(&mut out, &[values.len()]);
        }
        numbers(&mut out, &[0, 0, 11, variables.len()]);
        for (name, dimensions, units, values) in &variables {
            text(&mut out, name);
            numbers(&mut out, &[&[dimensions.len()], &dimensions[..], &[12, 1]].concat());
            text(&mut out, "units");
            numbers(&mut out, &[2]);
            text(&mut out, units);
            numbers(&mut out, &[6, 8 * values.len(), offset]);
            offset += 8 * values.len();
        }
        out
    };
    let mut file = header(header(0).len());
    file.extend(
        variables.iter().flat_map(|(.., values)| values).flat_map(|value| value.to_be_bytes()),
    );
    file
}

pub struct Flight {
    /// When it gets to each waypoint.
    pub times: Vec<f64>,
    /// The most speed through the water that holding a line took.
    pub most_needed: f64,
}

/// Along `line` at `speed` through the water, in steps of 20 m, leaving `delay` seconds late.
pub fn fly(line: &[[f64; 2]], speed: f64, current: Current, delay: f64) -> Flight {
    let (mut flight, mut clock) = (Flight { times: vec![0.0], most_needed: 0.0 }, 0.0);
    for pair in line.windows(2) {
        let [east, north] = [0, 1].map(|axis| pair[1][axis] - pair[0][axis]);
        let (length, count) = (east.hypot(north), (east.hypot(north) / 20.0).ceil());
        for share in (0..count as usize).map(|step| (step as f64 + 0.5) / count) {
            let [u, v] = hourly(
                current,
                [pair[0][0] + share * east, pair[0][1] + share * north],
                delay + clock,
            );
            let (along, across) =
                ((u * east + v * north) / length, (v * east - u * north) / length);
            flight.most_needed = flight.most_needed.max(across.hypot(along.min(0.0)));
            clock += length
                / count
                / (along + (speed.powi(2) - across.powi(2)).max(0.0).sqrt()).max(1e-3);
        }
        flight.times.push(clock);
    }
    flight
}

pub fn line_of(route: &Route) -> Vec<[f64; 2]> {
    route.waypoints.iter().map(|at| [at.x, at.y]).collect()
}

/// `plan` with a waypoint every few metres, timed as the current lets the vehicle get there.
pub fn flown(current: Current, plan: &Plan, speed: f64) -> Plan {
    let mut flown = plan.clone();
    for route in &mut flown.routes {
        let mut dense = route.waypoints[..1].to_vec();
        for pair in route.waypoints.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            let count = ((to.x - from.x).hypot(to.y - from.y) / 5.0).ceil().max(1.0);
            let place = |part: usize| {
                let share = part as f64 / count;
                [from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)]
            };
            let line: Vec<_> = (0..=count as usize).map(place).collect();
            let times = fly(&line, speed, current, delay_of(plan) + from.time).times;
            let pace = (to.time - from.time) / times[count as usize];
            for (&[x, y], time) in line.iter().zip(times).take(count as usize).skip(1) {
                let mut between = from;
                (between.x, between.y, between.time) = (x, y, from.time + pace * time);
                dense.push(between);
            }
            dense.push(to);
        }
        route.waypoints = dense;
    }
    flown
}

/// The farthest from a waypoint that steering the heading before it, for the time given, ends.
/// It is a share of that leg's length through the water.
fn worst_reckoning(route: &Route, speed: f64, current: Current, delay: f64) -> f64 {
    const STEPS: u8 = 20;
    let error = |pair: &[coverage_planner::Waypoint]| {
        let (mut place, seconds) =
            ([pair[0].x, pair[0].y], (pair[1].time - pair[0].time) / f64::from(STEPS));
        for step in 0..STEPS {
            let [u, v] =
                hourly(current, place, delay + pair[0].time + seconds * (f64::from(step) + 0.5));
            let (north, east) = pair[0].heading.sin_cos();
            place =
                [place[0] + (u + speed * east) * seconds, place[1] + (v + speed * north) * seconds];
        }
        (place[0] - pair[1].x).hypot(place[1] - pair[1].y) / (speed * seconds * f64::from(STEPS))
    };
    route.waypoints.windows(2).map(error).fold(0.0, f64::max)
}

/// The seconds after `DEPARTURE` that it begins.
pub fn delay_of(plan: &Plan) -> f64 {
    plan.departure.unwrap().unix_seconds() - Time::parse(DEPARTURE).unwrap().unix_seconds()
}

/// The planner's samples of the current may miss a peak by a little of the 10 % margin.
#[track_caller]
pub fn assert_true_to(current: Current, plan: &Plan, speed: f64) {
    for route in &plan.routes {
        let launch = route.waypoints[0].time;
        let flight = fly(&line_of(route), speed, current, delay_of(plan) + launch);
        assert!(flight.most_needed < 0.91 * speed, "{}", flight.most_needed);
        for (waypoint, time) in route.waypoints.iter().zip(flight.times) {
            assert!(
                (waypoint.time - launch - time).abs() <= 0.005 * route.metrics.duration,
                "{waypoint:?} is at {time}"
            );
        }
        assert!(worst_reckoning(route, speed, current, delay_of(plan)) < 0.01);
    }
}

//! The voronoi backend, and the voronoi split.

use crate::support::command::Folder;
use crate::support::{self, oracle, plan_on, rectangle};
use coverage_planner::{
    Backend, Ending, Plan, Polygon, Region, Request, Route, Sensor, Split, Stretch,
};
use geo::{Area, BooleanOps, Contains};

const DOORS: [[f64; 2]; 3] = [[6.0, 4.1], [14.0, 4.1], [26.0, 4.1]];

/// Three rooms off a hall that is 30 m long: one wide, one deep, and one with a table's legs in it.
/// Walls are 0.2 m thick, and doors 1.2 m wide.
fn flat() -> Polygon {
    let rooms = [[0.0, 11.8, 8.2], [12.0, 16.0, 18.0], [22.0, 30.0, 11.0]];
    let mut outline = vec![[0.0, 0.0], [30.0, 0.0], [30.0, 4.0]];
    for ([left, right, top], [door, _]) in rooms.into_iter().zip(DOORS).rev() {
        outline.extend([[door + 0.6, 4.0], [door + 0.6, 4.2], [right, 4.2], [right, top]]);
        outline.extend([[left, top], [left, 4.2], [door - 0.6, 4.2], [door - 0.6, 4.0]]);
    }
    outline.push([0.0, 4.0]);
    let legs = [[25.0, 7.0], [26.5, 7.0], [25.0, 8.2], [26.5, 8.2]];
    let leg = |[x, y]: [f64; 2]| rectangle(x, y, x + 0.1, y + 0.1).outline;
    legs.map(leg).into_iter().fold(Polygon::new(outline), Polygon::with_hole)
}

fn request() -> Request {
    support::request(Backend::Voronoi, [1.0, 1.0], 0.4, 0.2)
}

fn shape(region: &Region) -> geo::MultiPolygon {
    region.polygons.iter().map(oracle::shape).collect()
}

fn region_at(plan: &Plan, place: [f64; 2]) -> &Region {
    plan.regions.iter().find(|region| shape(region).contains(&geo::Point::from(place))).unwrap()
}

/// When the route has come within `radius` of 30 % of each region, and when of 93 %.
fn times_done(plan: &Plan, radius: f64) -> Vec<[f64; 2]> {
    let (waypoints, steps) = (&plan.routes[0].waypoints, oracle::steps(&support::points(plan)));
    let times = |region: &Region| {
        let shape = shape(region);
        let places =
            oracle::lattice(6000, [30.0, 18.0]).filter(|&at| shape.contains(&geo::Point::from(at)));
        let first_seen = |place| {
            let step = steps.iter().position(|&step| oracle::is_seen(&[step], radius, place));
            step.map_or(f64::MAX, |step| waypoints[step].time)
        };
        let mut times: Vec<_> = places.map(first_seen).collect();
        times.sort_by(f64::total_cmp);
        [0.3, 0.93].map(|share| times[(share * times.len() as f64) as usize])
    };
    plan.regions.iter().map(times).collect()
}

#[test]
fn each_room_is_a_region_with_its_own_lanes_and_is_entered_in_the_middle_of_its_door() {
    let plan = plan_on(&flat(), &request()).unwrap();
    assert_eq!((plan.backend, plan.regions.len()), (Backend::Voronoi, 4));
    assert!(plan.metrics.missed_percent <= 0.5);
    for (place, area) in
        [([15.0, 2.0], 120.0), ([5.0, 6.0], 47.2), ([14.0, 12.0], 55.2), ([23.0, 9.0], 54.4)]
    {
        assert!((region_at(&plan, place).area - area).abs() < 0.5, "{place:?}");
    }

    let lanes = support::steps_of(&plan, |kind| kind == Stretch::Lane);
    let eastward_share = |place| {
        let room = shape(region_at(&plan, place));
        let own = lanes.iter().filter(|lane| room.contains(&lane.start_point()));
        let [east, north] =
            own.fold([0.0; 2], |[x, y], lane| [x + lane.dx().abs(), y + lane.dy().abs()]);
        east / (east + north)
    };
    assert!(eastward_share([5.0, 6.0]) > 0.8 && eastward_share([14.0, 12.0]) < 0.2);

    let steps = oracle::steps(&support::points(&plan));
    for step in steps.iter().filter(|step| (step.start.y - 4.1) * (step.end.y - 4.1) < 0.0) {
        let x = step.start.x + step.dx() * (4.1 - step.start.y) / step.dy();
        assert!(DOORS.iter().any(|[door, _]| (x - door).abs() < 0.2), "{step:?}");
    }
}

#[test]
fn a_room_is_finished_before_the_next_with_any_vehicle_and_sensor() {
    let changes: [fn(&mut Request); 5] = [
        |_| {},
        |request| request.ending = Ending::Open,
        |request| request.settings.turn_radius = 0.3,
        |request| request.settings.line_of_sight = true,
        |request| request.settings.sensor = Sensor::SideScan,
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let mut request = request();
        change(&mut request);
        let plan = plan_on(&flat(), &request).unwrap();
        assert!(plan.metrics.missed_percent <= 0.5, "{index}: {:?}", plan.metrics);
        let times = times_done(&plan, 0.4);
        let hall = plan.regions.iter().position(|region| region.area > 100.0).unwrap();
        // Transits see some of the hall before its turn.
        let rooms = times.windows(2).enumerate().filter(|(first, _)| first + 1 != hall);
        assert!(
            times.len() == 4 && rooms.clone().all(|(_, two)| two[0][1] < two[1][0]),
            "{index}: {times:?}"
        );
    }
}

#[test]
fn a_resumed_job_leaves_the_finished_rooms_alone() {
    let whole = plan_on(&flat(), &request()).unwrap();
    let until = times_done(&whole, 0.4)[2][0];
    let driven = whole.routes[0].waypoints.iter().take_while(|at| at.time < until);
    let mut rest = request();
    rest.driven.push(coverage_planner::Driven::new(driven.map(|at| [at.x, at.y]).collect(), 0.4));
    let rest = plan_on(&flat(), &rest).unwrap();
    let done = whole.regions[..2].iter().filter(|region| region.area < 100.0);
    assert!(done.clone().count() > 0 && done.clone().all(|region| !rest.regions.contains(region)));
    assert!(rest.metrics.missed_percent <= 0.5);
}

#[test]
fn the_regions_and_their_order_are_in_the_json_and_the_picture() {
    let folder = Folder::new();
    folder.write(
        "two.wkt",
        "POLYGON ((0 0, 8 0, 8 3, 9 3, 9 0, 16 0, 16 7, 9 7, 9 4, 8 4, 8 7, 0 7, 0 0))",
    );
    folder.succeed(
        "plan two.wkt --radius 0.5 --start 15,1 --open --backend voronoi -o p.json -o p.svg",
    );
    let regions = &folder.json("p.json")["regions"];
    assert_eq!((&regions[0]["order"], &regions[1]["order"]), (&1.into(), &2.into()));
    assert!(regions[0]["polygons"][0]["outline"][0][0].as_f64().unwrap() >= 8.0);
    let picture = folder.text("p.svg");
    assert!(picture.contains(">1</text>") && picture.contains(">2</text>"));
    assert!(folder.succeed("compare two.wkt --radius 0.5").out.contains("\nvoronoi"));
}

#[test]
fn a_voronoi_split_gives_each_vehicle_one_piece_and_they_finish_together() {
    for vehicles in [2, 3, 5] {
        let mut request = support::request(Backend::Tsp, [1.0, 1.0], 0.4, 0.2);
        request.settings.vehicles = vehicles;
        request.settings.split = Split::Voronoi;
        request.settings.separation = 0.0;
        let plan = plan_on(&flat(), &request).unwrap();
        assert!(plan.metrics.missed_percent <= 0.5);
        let mean = plan.metrics.length / f64::from(vehicles);
        assert!(
            plan.metrics.duration < 1.08 * mean,
            "{vehicles}: {} {mean}",
            plan.metrics.duration
        );

        assert!(
            plan.territories
                .iter()
                .map(|own| (own.route, own.polygons.len()))
                .eq((0..vehicles.into()).map(|route| (route, 1)))
        );
        let shapes: Vec<_> = plan.territories.iter().map(shape).collect();
        let all = shapes.iter().fold(geo::MultiPolygon::empty(), |all, own| all.union(own));
        let sum: f64 = shapes.iter().map(Area::unsigned_area).sum();
        assert!(
            (sum - all.unsigned_area()).abs() < 0.01
                && sum > 0.99 * oracle::shape(&flat()).unsigned_area()
        );
        let corners =
            |route: &Route| route.waypoints.iter().map(|at| [at.x, at.y]).collect::<Vec<_>>();
        let routes: Vec<_> =
            plan.routes.iter().map(|route| oracle::steps(&corners(route))).collect();
        for (owner, shape) in shapes.iter().enumerate() {
            let places = oracle::lattice(3000, [30.0, 18.0])
                .filter(|&at| shape.contains(&geo::Point::from(at)));
            let places: Vec<_> = places.collect();
            let seen_by = |vehicle: &usize| {
                places.iter().filter(|&&at| oracle::is_seen(&routes[*vehicle], 0.4, at)).count()
            };
            assert_eq!((0..routes.len()).max_by_key(seen_by), Some(owner));
        }
    }
}

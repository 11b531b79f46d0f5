//! Planning time on generated maps: `cargo bench --bench planning`.

use coverage_planner::{Backend, Grid, Polygon, Pose, Progress, Request, World, plan};
use criterion::{BenchmarkId, Criterion, Throughput};
use std::f64::consts::TAU;

/// 120 x 90 m with three convex islands.
fn basin() -> World {
    let island = |x: f64, y: f64, radius: f64| {
        let corner = |n: u8| TAU * f64::from(n) / 7.0 + x;
        (0..7)
            .map(corner)
            .map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()])
            .collect()
    };
    let water = Polygon::new(vec![[0.0, 0.0], [120.0, 0.0], [120.0, 90.0], [0.0, 90.0]])
        .with_hole(island(32.0, 58.0, 14.0))
        .with_hole(island(66.0, 28.0, 15.0))
        .with_hole(island(92.0, 64.0, 11.0));
    World::from_polygons(&[water]).expect("the basin is a valid polygon")
}

/// A hall of 5 cm cells with a rack of random size in each 6 m square.
fn hall(side: usize) -> World {
    let mut random = fastrand::Rng::with_seed(1);
    let mut cells = vec![0; side * side];
    let blocks = || (0..side / 120).map(|block| block * 120);
    for (left, bottom) in blocks().flat_map(|left| blocks().map(move |bottom| (left, bottom))) {
        let (left, bottom) = (left + random.usize(20..40), bottom + random.usize(20..40));
        let width = random.usize(10..70);
        for row in bottom..bottom + random.usize(10..70) {
            cells[row * side + left..][..width].fill(100);
        }
    }
    World::from_grid(Grid::new(side, side, 0.05, Pose::default(), cells).expect("the sizes agree"))
}

fn request(backend: Backend, radius: f64, clearance: f64) -> Request {
    let mut request = Request::default();
    request.start = Some(Pose::new(radius, radius));
    request.settings.backend = backend;
    request.settings.sensor_radius = radius;
    request.settings.clearance = clearance;
    request.settings.planning_time = 600.0;
    request
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let time = |bencher: &mut criterion::Bencher, world: &World, request: &Request| {
        bencher.iter(|| plan(world, request, &Progress::new()).expect("the map can be planned"));
    };
    for &backend in Backend::ALL {
        let mut group = criterion.benchmark_group(backend.name());
        group.bench_function("basin", |b| time(b, &basin(), &request(backend, 6.25, 0.0)));
        for side in [1200, 3795] {
            let (world, cells) = (hall(side), side * side);
            group.throughput(Throughput::Elements(cells as u64));
            group.bench_function(BenchmarkId::new("hall", cells), |b| {
                time(b, &world, &request(backend, 0.6, 0.3))
            });
        }
        group.finish();
    }
    criterion.final_summary();
}

//! Planning time on generated maps: `cargo bench --bench planning`.

use coverage_planner::{Backend, Grid, Pose, Progress, Request, World, plan};
use coverage_planner::{benchmark, formats::read_map};
use criterion::{BenchmarkId, Criterion, Throughput};

fn example(name: &str) -> World {
    let path = format!("{}/examples/maps/{name}", env!("CARGO_MANIFEST_DIR"));
    read_map(path).expect("the example is readable").content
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
    request_at(backend, [radius; 2], radius, clearance)
}

fn request_at(backend: Backend, [x, y]: [f64; 2], radius: f64, clearance: f64) -> Request {
    let mut request = Request::default();
    request.start = Some(Pose::new(x, y));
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
    for backend in [Backend::Mst, Backend::MstHex, Backend::Tsp, Backend::Ocp, Backend::Voronoi] {
        let mut group = criterion.benchmark_group(backend.name());
        group.bench_function("basin", |b| {
            time(b, &example("basin.wkt"), &request(backend, 6.25, 0.0))
        });
        // Each pair of halls differs tenfold in area.
        let is_quick = matches!(backend, Backend::Mst | Backend::MstHex);
        for side in if is_quick { [1200, 3795] } else { [720, 2277] } {
            let (world, cells) = (hall(side), side * side);
            group.throughput(Throughput::Elements(cells as u64));
            group.bench_function(BenchmarkId::new("hall", cells), |b| {
                time(b, &world, &request(backend, 0.6, 0.3))
            });
        }
        group.finish();
    }
    let mut group = criterion.benchmark_group("ocp objective");
    for (name, vectors, threads) in
        [("scalar", false, 1), ("vector", true, 1), ("two threads", true, 2)]
    {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads");
        let (world, request) = (hall(1200), request(Backend::Mst, 0.6, 0.3));
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|count| {
                pool.install(|| benchmark::objective(&world, &request, vectors, count))
                    .expect("the map can be planned")
            });
        });
    }
    group.finish();
    let mut group = criterion.benchmark_group("100,000 visits");
    group.bench_function("tsp", |b| {
        time(b, &example("harbour.yaml"), &request_at(Backend::Tsp, [60.0; 2], 1.33, 1.0))
    });
    group.finish();
    let mut group = criterion.benchmark_group("harbour");
    for backend in [Backend::Mst, Backend::Auto] {
        for (name, turn_radius, vehicles) in [
            ("plain", 0.0, 1),
            ("turn radius", 37.5, 1),
            ("3 vehicles", 0.0, 3),
            ("16 vehicles", 0.0, 16),
        ] {
            let (world, mut request) =
                (example("harbour.yaml"), request_at(backend, [100.0; 2], 25.0, 8.0));
            (request.settings.turn_radius, request.settings.vehicles) = (turn_radius, vehicles);
            group.bench_function(BenchmarkId::new(backend.name(), name), |b| {
                time(b, &world, &request)
            });
        }
    }
    group.finish();
    criterion.final_summary();
}

//! The tour solver alone: `cargo bench --bench tour -- FOLDER`.
//!
//! FOLDER holds TSPLIB files with EUC_2D costs, and `optima.tsv`, whose rows are a name, a count of cities and the optimal length.

use coverage_planner::benchmark::tour;
use std::path::Path;
use std::time::Instant;

fn cities(file: &Path) -> std::io::Result<Vec<[f64; 2]>> {
    let city = |line: &str| {
        let numbers: Vec<f64> =
            line.split_whitespace().map_while(|word| word.parse().ok()).collect();
        (numbers.len() == 3).then(|| [numbers[1], numbers[2]])
    };
    Ok(std::fs::read_to_string(file)?.lines().filter_map(city).collect())
}

fn main() -> std::io::Result<()> {
    let Some(folder) = std::env::args().skip(1).find(|word| !word.starts_with('-')) else {
        eprintln!(
            "skipped: give a folder of TSPLIB files, as in `cargo bench --bench tour -- FOLDER`"
        );
        return Ok(());
    };
    println!("{:<10}{:>8}{:>10}{:>10}", "instance", "cities", "% over", "seconds");
    for row in std::fs::read_to_string(Path::new(&folder).join("optima.tsv"))?.lines() {
        let words: Vec<_> = row.split_whitespace().collect();
        let Some(Ok(optimum)) = words.get(2).map(|word| word.parse::<f64>()) else { continue };
        let name = words[0].trim_end_matches(".tsp");
        let cities = cities(&Path::new(&folder).join(format!("{name}.tsp")))?;
        let began = Instant::now();
        let order = tour(&cities, if cities.len() <= 2392 { 0.95 } else { 4.9 });
        let seconds = began.elapsed().as_secs_f64();
        let step = |(&from, &to): (&usize, &usize)| {
            (cities[from][0] - cities[to][0]).hypot(cities[from][1] - cities[to][1]).round()
        };
        let length: f64 = order.iter().zip(order.iter().cycle().skip(1)).map(step).sum();
        println!(
            "{name:<10}{:>8}{:>10.2}{seconds:>10.2}",
            cities.len(),
            100.0 * (length / optimum - 1.0)
        );
    }
    Ok(())
}

//! Order statistics, for telling what is usual in a file.

/// The value with `rank` others below it. It shuffles `values`.
pub fn ranked(values: &mut [f64], rank: usize) -> f64 {
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// The lower one, or 0 of nothing.
pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.len().checked_sub(1).map_or(0.0, |last| ranked(&mut values, last / 2))
}

//! The steps that two vehicles cannot be on at once. They do not depend on any timing.

use super::Way;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// A run of steps on one of a vehicle's ways.
#[derive(Clone, Copy)]
pub struct Conflict {
    pub vehicle: usize,
    pub way: usize,
    pub first: usize,
    pub last: usize,
}

/// For each vehicle, each of its ways, and each step of that.
pub struct Conflicts(Vec<Vec<Vec<Vec<Conflict>>>>);

impl Conflicts {
    /// `ways` are those that each vehicle can choose from.
    pub fn among(ways: &[Vec<Way>], separation: f64) -> Self {
        let mut placed = Vec::new();
        for (vehicle, own) in ways.iter().enumerate() {
            for (way, steps) in own.iter().map(|way| &way.steps).enumerate() {
                placed.extend(steps.iter().enumerate().filter_map(|(index, step)| {
                    Some(GeomWithData::<[f64; 2], _>::new(
                        step.centre?.into(),
                        [vehicle, way, index],
                    ))
                }));
            }
        }
        let steps = RTree::bulk_load(placed);
        let all = ways.iter().flatten().flat_map(|way| &way.steps);
        let widest = all.map(|step| step.radius).fold(0.0, f64::max);

        let of_step = |vehicle: usize, step: &super::Step| {
            let Some(centre) = step.centre else { return Vec::new() };
            let reach = separation + step.radius;
            let is_too_near = |&[other, way, index]: &[usize; 3]| {
                let near = &ways[other][way].steps[index];
                other != vehicle
                    && near.centre.is_some_and(|at| (at - centre).norm() < reach + near.radius)
            };
            let near = steps.locate_within_distance(centre.into(), (reach + widest).powi(2));
            runs(near.map(|near| near.data).filter(is_too_near).collect())
        };
        let of_vehicle = |(vehicle, own): (usize, &Vec<Way>)| {
            let of_way =
                |way: &Way| way.steps.par_iter().map(|step| of_step(vehicle, step)).collect();
            own.iter().map(of_way).collect()
        };
        Self(ways.iter().enumerate().map(of_vehicle).collect())
    }

    /// Steps and conflicts in all: about the work of timing every way once.
    pub fn size(&self) -> usize {
        self.0.iter().flatten().flatten().map(|conflicts| 1 + conflicts.len()).sum()
    }

    /// For each step.
    pub fn on(&self, vehicle: usize, way: usize) -> &[Vec<Conflict>] {
        &self.0[vehicle][way]
    }
}

fn runs(mut steps: Vec<[usize; 3]>) -> Vec<Conflict> {
    steps.sort_unstable();
    let runs = steps.chunk_by(|a, b| a[..2] == b[..2] && a[2] + 1 == b[2]);
    let conflict = |run: &[[usize; 3]]| {
        let [vehicle, way, first] = run[0];
        Conflict { vehicle, way, first, last: first + run.len() - 1 }
    };
    runs.map(conflict).collect()
}

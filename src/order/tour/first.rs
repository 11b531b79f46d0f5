//! The first tour.

use super::{Neighbours, Places, Problem};
use rstar::primitives::GeomWithData;

/// Goes on to the cheapest unvisited neighbour, or failing that, the nearest unvisited node.
pub fn nearest_neighbour(
    problem: &mut impl Problem,
    neighbours: &Neighbours,
    mut unvisited: Places,
    first: usize,
) -> Vec<usize> {
    let mut visited = vec![false; problem.nodes()];
    let mut tour = Vec::with_capacity(visited.len());
    let mut next = Some(first);
    while let Some(arrival) = next {
        let mut here = arrival;
        for node in std::iter::once(arrival).chain(problem.partner(arrival)) {
            tour.push(node);
            visited[node] = true;
            if let Some(place) = problem.place(node) {
                unvisited.remove(&GeomWithData::new(place.into(), node));
                here = node;
            }
        }
        let linked = neighbours[here].iter().map(|link| link.to);
        let nearest = || Some(unvisited.nearest_neighbor(problem.place(here)?.into())?.data);
        next = { linked }
            .find(|&node| !visited[node] && problem.place(node).is_some())
            .or_else(nearest);
    }
    tour
}

//! Routes as pieces of work with the ways between them.

use super::links::{Endpoint, Linker};
use crate::geometry::{Point, Segment};
use crate::measure::CoverageSamples;
use crate::optimise::Penalties;
use crate::progress::Budget;
use crate::world::Site;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Home,
    Work,
    /// Driven whatever it sees.
    Fixed,
    Finish,
    /// The end of a route that may stop anywhere.
    Open,
    Removed,
}

#[derive(Clone)]
pub struct Node {
    pub role: Role,
    /// A piece of no length is a place to visit.
    pub piece: Segment,
    /// The points between the piece before and this one.
    pub way: Vec<Point>,
    pub previous: usize,
    pub next: usize,
    pub vehicle: usize,
    /// No move was found for it, and nothing beside it has changed since.
    pub is_settled: bool,
}

#[derive(Clone)]
pub struct Course<'a> {
    pub vehicles: &'a [Site],
    pub budget: &'a Budget,
    /// Each vehicle's home is node `2 * vehicle`, and its end the one after.
    pub nodes: Vec<Node>,
    /// Counts the routes as they are.
    pub coverage: CoverageSamples,
    pub penalties: Penalties,
    /// No edit may raise the lack above this.
    pub most_lack: f64,
    /// How much has gone into editing it, in steps weighed. Unlike the clock, it is the same in every run.
    pub effort: usize,
}

impl<'a> Course<'a> {
    /// With no work, and no way yet from home to the finish.
    pub fn empty(
        vehicles: &'a [Site],
        budget: &'a Budget,
        coverage: CoverageSamples,
        penalties: Penalties,
    ) -> Self {
        let ends = vehicles.iter().enumerate().flat_map(|(vehicle, site)| {
            let home = Node {
                role: Role::Home,
                piece: Segment::stay(site.home),
                way: site.exit[..site.exit.len() - 1].to_vec(),
                previous: 2 * vehicle,
                next: 2 * vehicle + 1,
                vehicle,
                is_settled: true,
            };
            let role = if site.finish.is_some() { Role::Finish } else { Role::Open };
            let piece = Segment::stay(site.finish.unwrap_or(site.home));
            [home.clone(), Node { role, piece, way: Vec::new(), ..home }]
        });
        Self {
            vehicles,
            budget,
            nodes: ends.collect(),
            coverage,
            penalties,
            most_lack: f64::INFINITY,
            effort: 0,
        }
    }

    pub fn site_of(&self, node: usize) -> &'a Site {
        &self.vehicles[self.nodes[node].vehicle]
    }

    /// The node before the vehicle's end.
    pub fn last_of(&self, vehicle: usize) -> usize {
        self.nodes[2 * vehicle + 1].previous
    }

    pub fn linker(&self, node: usize, limit: f64) -> Linker<'a> {
        Linker { site: self.site_of(node), budget: self.budget, limit }
    }

    pub fn leaving(&self, node: usize) -> Endpoint {
        match self.nodes[node].role {
            Role::Home => Endpoint::home_of(self.site_of(node)),
            _ => Endpoint::both_of(self.nodes[node].piece)[1],
        }
    }

    pub fn way_onto(&self, node: usize, from: Endpoint, limit: f64) -> Option<Vec<Point>> {
        let linker = self.linker(node, limit);
        match self.nodes[node].role {
            Role::Open => Some(Vec::new()),
            Role::Finish => linker.between(from, Endpoint::finish_of(linker.site)?),
            _ => linker.onto_work(from, Endpoint::both_of(self.nodes[node].piece)[0]),
        }
    }

    /// Puts a new node after `previous`. `coverage` is not updated.
    pub fn insert(
        &mut self,
        previous: usize,
        role: Role,
        piece: Segment,
        way: Vec<Point>,
    ) -> usize {
        let (new, Node { next, vehicle, .. }) = (self.nodes.len(), self.nodes[previous].clone());
        self.nodes.push(Node { role, piece, way, previous, next, vehicle, is_settled: false });
        self.nodes[previous].next = new;
        self.nodes[next].previous = new;
        new
    }

    /// `coverage` is not updated.
    pub fn remove(&mut self, node: usize) {
        let Node { previous, next, .. } = self.nodes[node];
        self.nodes[previous].next = next;
        self.nodes[next].previous = previous;
        self.nodes[node].role = Role::Removed;
    }

    /// `node` and those after it on its route.
    pub fn onward_from(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        let next = |&node: &usize| Some(self.nodes[node].next).filter(|&next| next != node);
        std::iter::successors(Some(node), next)
    }

    /// Whether `node` begins where the one before it ends, as the pieces of one line do.
    pub fn goes_straight_on(&self, node: usize) -> bool {
        let (own, before) = (&self.nodes[node], &self.nodes[self.nodes[node].previous]);
        own.role == before.role && own.way.is_empty() && own.piece.from == before.piece.to
    }

    pub fn points_of(&self, node: usize) -> impl DoubleEndedIterator<Item = Point> + '_ {
        let Node { role, piece, way, .. } = &self.nodes[node];
        let ends = [piece.from, piece.to].into_iter().filter(move |_| *role != Role::Open);
        way.iter().copied().chain(ends)
    }

    /// From the vehicle's start, margin and all.
    fn whole_route(&self, vehicle: usize) -> Vec<Point> {
        let mut points: Vec<_> =
            self.onward_from(2 * vehicle).flat_map(|node| self.points_of(node)).collect();
        points.dedup();
        points
    }

    /// Each vehicle's, from its home to its finish.
    pub fn routes(&self) -> Vec<Vec<Point>> {
        let route = |(vehicle, site): (usize, &Site)| {
            let later = self.onward_from(2 * vehicle).skip(1).flat_map(|node| self.points_of(node));
            let mut points: Vec<_> = [site.home].into_iter().chain(later).collect();
            points.dedup();
            points
        };
        self.vehicles.iter().enumerate().map(route).collect()
    }

    /// Counts the routes on `blank`, and keeps that from now on.
    pub fn count_on(&mut self, blank: CoverageSamples) {
        self.coverage = blank;
        for (vehicle, site) in self.vehicles.iter().enumerate() {
            self.coverage.add(site.sensor.look_on(&[Segment::stay(site.home)]).as_slice());
            self.coverage.add(&site.sensor.looks(&self.whole_route(vehicle), 0));
        }
    }

    /// Metres, with the penalty on the turns.
    pub fn travel(&self) -> f64 {
        self.routes().iter().map(|route| self.penalties.travel(&self.vehicles[0], route)).sum()
    }

    pub fn cost(&self) -> f64 {
        self.travel() + self.penalties.unseen_area * self.coverage.lack()
    }

    /// Becomes `rival` if that costs less. The effort on both counts.
    pub fn keep_cheaper(&mut self, rival: Self) {
        let effort = self.effort + rival.effort;
        if rival.cost() < self.cost() {
            *self = rival;
        }
        self.effort = effort;
    }
}

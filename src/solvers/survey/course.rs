//! Routes as pieces of work with the ways between them, which can be edited a few pieces at a time.

use super::links::{Linker, Pose};
use crate::geometry::{Point, Segment, length};
use crate::measure::Ledger;
use crate::progress::Budget;
use crate::route::is_gentle;
use crate::solvers::draft::Prices;
use crate::vehicle::Look;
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
    pub ledger: Ledger,
    pub prices: Prices,
    /// No edit may raise the lack above this.
    pub most_lack: f64,
}

/// New pieces for between two nodes, each with the way onto it, and the way on from the last.
struct Splice {
    pieces: Vec<Segment>,
    ways: Vec<Vec<Point>>,
}

/// The part of a route that an edit between two nodes bears on.
struct Window {
    before: usize,
    after: usize,
    /// These stay as they are, but say whether the sensor is steady, or depend on that.
    lead: Vec<Point>,
    trail: Vec<Point>,
}

impl<'a> Course<'a> {
    /// With no work, and no way yet from home to the finish.
    pub fn empty(vehicles: &'a [Site], budget: &'a Budget, ledger: Ledger, prices: Prices) -> Self {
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
        Self { vehicles, budget, nodes: ends.collect(), ledger, prices, most_lack: f64::INFINITY }
    }

    pub fn site_of(&self, node: usize) -> &'a Site {
        &self.vehicles[self.nodes[node].vehicle]
    }

    pub fn linker(&self, node: usize, limit: f64) -> Linker<'a> {
        Linker { site: self.site_of(node), budget: self.budget, limit }
    }

    pub fn leaving(&self, node: usize) -> Pose {
        match self.nodes[node].role {
            Role::Home => Pose::home_of(self.site_of(node)),
            _ => Pose::both_of(self.nodes[node].piece)[1],
        }
    }

    pub fn way_onto(&self, node: usize, from: Pose, limit: f64) -> Option<Vec<Point>> {
        let linker = self.linker(node, limit);
        match self.nodes[node].role {
            Role::Open => Some(Vec::new()),
            Role::Finish => linker.between(from, Pose::finish_of(linker.site)?),
            _ => linker.onto_work(from, Pose::both_of(self.nodes[node].piece)[0]),
        }
    }

    /// Puts a new node after `previous`. The ledger is not told.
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

    /// The ledger is not told.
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

    fn points_of(&self, node: usize) -> impl DoubleEndedIterator<Item = Point> + '_ {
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
    pub fn count_on(&mut self, blank: Ledger) {
        self.ledger = blank;
        for (vehicle, site) in self.vehicles.iter().enumerate() {
            self.ledger.add(&[Look::whole(Segment::stay(site.home))]);
            self.ledger.add(&site.footprint.looks(&self.whole_route(vehicle), 0));
        }
    }

    /// Metres, with the price of the turns.
    pub fn travel(&self) -> f64 {
        self.routes().iter().map(|route| self.prices.travel(&self.vehicles[0], route)).sum()
    }

    pub fn cost(&self) -> f64 {
        self.travel() + self.prices.unseen_area * self.ledger.lack()
    }

    fn window(&self, before: usize, after: usize) -> Window {
        let site = self.site_of(before);
        let enough = site.footprint.run_in() + site.slack;
        let gathered = |points: &mut dyn Iterator<Item = Point>| {
            let (mut line, mut metres) = (Vec::<Point>::new(), 0.0);
            while let Some(point) = points.next().filter(|_| metres <= enough) {
                metres += line.last().map_or(0.0, |last| (point - last).norm());
                line.push(point);
            }
            line.dedup();
            line
        };
        let back = |&node: &usize| Some(self.nodes[node].previous).filter(|&other| other != node);
        let earlier = std::iter::successors(Some(before), back);
        let mut lead = gathered(&mut earlier.flat_map(|node| self.points_of(node).rev()));
        lead.reverse();
        let later = self.onward_from(after).flat_map(|node| self.points_of(node));
        let trail = gathered(&mut later.skip(self.nodes[after].way.len()));
        Window { before, after, lead, trail }
    }

    /// The price of the window's travel with `middle` in it, and the looks that depend on that.
    fn filled(&self, window: &Window, middle: &[Point]) -> Option<(f64, Vec<Look>)> {
        let site = self.site_of(window.before);
        let mut line = [&window.lead, middle, &window.trail].concat();
        line.dedup();
        let is_drivable = site.turn_radius == 0.0
            || line.windows(3).all(|corner| is_gentle(corner, site.turn_radius));
        let travel = self.prices.travel(site, &line);
        if site.footprint.abeam().is_none() {
            line.truncate(line.len() - window.trail.len().saturating_sub(1));
        }
        is_drivable.then(|| (travel, site.footprint.looks(&line, window.lead.len() - 1)))
    }

    fn linked(&self, window: &Window, pieces: Vec<Segment>, limit: f64) -> Option<Splice> {
        let (linker, mut pose) = (self.linker(window.before, limit), self.leaving(window.before));
        let mut ways = Vec::new();
        for &piece in &pieces {
            let [start, end] = Pose::both_of(piece);
            ways.push(linker.onto_work(pose, start)?);
            pose = end;
        }
        ways.push(self.way_onto(window.after, pose, limit)?);
        Some(Splice { pieces, ways })
    }

    /// The same for a visit that has moved a little. Searching for its long ways afresh would take
    /// most of a plan's time, so only their near ends change.
    fn relinked(&self, window: &Window, visit: usize, place: Point, limit: f64) -> Option<Splice> {
        let site = self.site_of(visit);
        let moved = |mut way: Vec<Point>| {
            while way.len() > 1 && site.is_clear(way[way.len() - 2], place) {
                way.pop();
            }
            let last = way.pop()?;
            way.extend(site.path_within(last, place, limit)?);
            Some(way[1..way.len().max(2) - 1].to_vec())
        };
        let (before, after) = (&self.nodes[window.before], &self.nodes[window.after]);
        let onto = moved([&[before.piece.to], &self.nodes[visit].way[..]].concat())?;
        let mut onward = match after.role {
            Role::Open => Vec::new(),
            _ => moved(
                [after.piece.from].into_iter().chain(after.way.iter().rev().copied()).collect(),
            )?,
        };
        onward.reverse();
        Some(Splice { pieces: vec![Segment::stay(place)], ways: vec![onto, onward] })
    }

    /// Puts the best of `choices` in place of all between two nodes, if that lowers the cost. No way
    /// may be over `detour` metres longer than all that was there. Says whether it did.
    pub fn edit(
        &mut self,
        [before, after]: [usize; 2],
        choices: impl IntoIterator<Item = Vec<Segment>>,
        detour: f64,
    ) -> bool {
        let window = self.window(before, after);
        let replaced: Vec<_> =
            self.onward_from(before).skip(1).take_while(|&node| node != after).collect();
        let mut middle: Vec<_> = replaced.iter().flat_map(|&node| self.points_of(node)).collect();
        middle.extend(&self.nodes[after].way);
        let Some((travel, mut looks)) = self.filled(&window, &middle) else { return false };
        let ends = [self.nodes[before].piece.to, self.nodes[after].piece.from];
        let limit = detour + length(&[&ends[..1], &middle, &ends[1..]].concat());
        let (price, most_lack) = (self.prices.unseen_area, self.most_lack.max(self.ledger.lack()));
        let mut least = travel - price * self.ledger.withdraw(&looks) - self.site_of(before).slack;
        let mut best = None;
        for pieces in choices {
            let splice = match (&replaced[..], &pieces[..]) {
                (&[visit], [moved]) if moved.from == moved.to => {
                    self.relinked(&window, visit, moved.to, limit)
                }
                _ => self.linked(&window, pieces, limit),
            };
            let Some(splice) = splice else { continue };
            let Some((travel, own_looks)) = self.filled(&window, &splice.points()) else {
                continue;
            };
            let gain = self.ledger.gain(&own_looks);
            let cost = travel - price * gain;
            if cost < least && self.ledger.lack() - gain <= most_lack * (1.0 + 1e-9) {
                least = cost;
                looks = own_looks;
                best = Some(splice);
            }
        }
        self.ledger.add(&looks);
        let Some(splice) = best else { return false };
        replaced.into_iter().for_each(|node| self.remove(node));
        self.splice_in(&window, splice);
        true
    }

    fn splice_in(&mut self, window: &Window, Splice { pieces, mut ways }: Splice) {
        self.nodes[window.after].way = ways.pop().unwrap_or_default();
        let mut last = window.before;
        for (piece, way) in pieces.into_iter().zip(ways) {
            last = self.insert(last, Role::Work, piece, way);
        }
        self.nodes[window.before].is_settled = false;
        self.nodes[window.after].is_settled = false;
    }
}

impl Splice {
    fn points(&self) -> Vec<Point> {
        let mut points = Vec::new();
        for (index, way) in self.ways.iter().enumerate() {
            points.extend(way);
            points.extend(
                self.pieces.get(index).into_iter().flat_map(|piece| [piece.from, piece.to]),
            );
        }
        points
    }
}

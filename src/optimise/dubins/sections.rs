//! Takes a path apart into pieces that can be toured again, leaving out what is idle.

use super::path::DubinsPath;
use super::pieces::Piece;
use super::refiner::Focus;
use crate::geometry::{Point, direction, length};
use crate::measure::CoverageGrid;
use crate::order::End;
use crate::route::steering::{Pose, Steering};

/// In sensor radii: a straight is judged in parts of this length, but no more than so many.
const PART_LENGTH: f64 = 3.0;
const MOST_PARTS: f64 = 40.0;
/// A straight of over so many turning radii is a lane.
const SHORTEST_LANE: f64 = 1.0;

/// Where and how roughly a path is taken apart.
#[derive(Clone, Copy)]
pub struct Ruin {
    pub focus: Focus,
    /// The share of its swath that a part of a lane must alone see to be kept, and a part of a turn.
    pub least_lane_yield: f64,
    pub least_turn_yield: f64,
}

/// An arc, or a part of a straight.
struct Section {
    piece: Piece,
    points: Vec<Point>,
    /// The arc that it is on or after.
    arc: usize,
    is_a_lane: bool,
    is_loose: bool,
    is_kept: bool,
}

/// What `ruin` leaves of the path, in order. `grid` counts the path, and is left counting it.
pub fn ruined(path: &DubinsPath, grid: &mut CoverageGrid, ruin: Ruin) -> Vec<Piece> {
    let of_arc = |arc| sections(path, arc, ruin.focus);
    let mut sections: Vec<_> = (0..path.arcs.len() - 1).flat_map(of_arc).collect();
    let is_cut_up = |run: &&[Section]| run.len() > 1 && run.iter().any(|section| section.is_loose);
    let cut_up: Vec<_> = sections.chunk_by(are_one_straight).filter(is_cut_up).collect();
    let wholes: Vec<_> = cut_up.iter().map(|run| path.straight_after(run[0].arc)).collect();
    let parts: Vec<_> =
        cut_up.iter().flat_map(|run| run.iter().map(|section| section.points.clone())).collect();
    wholes.iter().for_each(|whole| grid.remove(&[whole.from, whole.to]));
    parts.iter().for_each(|part| grid.add(part));

    // The idlest go first, so that of two that share their work the busier stays.
    for strictness in [0.125, 1.0] {
        for section in sections.iter_mut().filter(|section| section.is_loose && section.is_kept) {
            let least_yield =
                if section.is_a_lane { ruin.least_lane_yield } else { ruin.least_turn_yield };
            let swath = grid.sensor.lane_spacing() * length(&section.points);
            section.is_kept = grid.withdraw(&section.points) >= strictness * least_yield * swath;
            if section.is_kept {
                grid.add(&section.points);
            }
        }
    }
    sections
        .iter()
        .filter(|section| !section.is_kept)
        .for_each(|section| grid.add(&section.points));
    parts.iter().for_each(|part| grid.remove(part));
    wholes.iter().for_each(|whole| grid.add(&[whole.from, whole.to]));

    let hold_together = |a: &Section, b: &Section| {
        let are_one_turn = !a.is_a_lane && !b.is_a_lane;
        a.is_kept == b.is_kept
            && (!a.is_loose || !b.is_loose || are_one_turn || are_one_straight(a, b))
    };
    sections.chunk_by(hold_together).filter(|run| run[0].is_kept).map(merged).collect()
}

fn are_one_straight(a: &Section, b: &Section) -> bool {
    a.arc == b.arc && a.piece.turns.is_empty() && b.piece.turns.is_empty()
}

fn merged(run: &[Section]) -> Piece {
    let turns: Vec<_> =
        run.iter().flat_map(|section| section.piece.turns.iter().copied()).collect();
    let is_straight = |section: &&Section| section.piece.turns.is_empty();
    let metres =
        |section: &Section| length(&section.points) / if turns.is_empty() { 2.0 } else { 1.0 };
    let first =
        End { spare: run.iter().take_while(is_straight).map(metres).sum(), ..run[0].piece.ends[0] };
    let spare = run.iter().rev().take_while(is_straight).map(metres).sum();
    Piece { ends: [first, End { spare, ..run[run.len() - 1].piece.ends[1] }], turns }
}

fn sections(path: &DubinsPath, arc: usize, focus: Focus) -> Vec<Section> {
    let Steering { site, radius } = path.steering;
    let section = |ends: [Pose; 2], points: Vec<Point>, turns, is_a_lane| {
        let end = |pose: Pose| End {
            place: Some(pose.point),
            leaving: direction(pose.angle),
            spare: 0.0,
        };
        let piece = Piece { ends: [end(ends[0].reversed()), end(ends[1])], turns };
        let is_loose = points.iter().any(|&point| focus.holds(point));
        Section { piece, points, arc, is_a_lane, is_loose, is_kept: true }
    };
    let (bend, straight) = (path.arcs[arc].bend, path.straight_after(arc));
    let on_straight = |point| Pose { point, angle: bend.leaving.angle };
    let mut sections = Vec::new();
    if bend.sweep > 0.0 {
        let ends =
            [Pose { point: bend.first(), angle: bend.arriving.angle }, on_straight(straight.from)];
        let mut points = Vec::new();
        path.sketch(&[bend], &mut points);
        sections.push(section(ends, points, vec![bend.turn], false));
    }
    let most_parts = if focus.holds(straight.nearest_to(focus.centre)) { MOST_PARTS } else { 1.0 };
    let parts = (straight.length() / (PART_LENGTH * site.scale) - 1e-3).ceil().min(most_parts);
    for part in 0..parts as usize {
        let ends = [part, part + 1].map(|end| {
            if end as f64 == parts { straight.to } else { straight.at(end as f64 / parts) }
        });
        let is_a_lane = straight.length() > SHORTEST_LANE * radius;
        sections.push(section(ends.map(on_straight), ends.into(), Vec::new(), is_a_lane));
    }
    sections
}

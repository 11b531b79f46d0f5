//! Takes a belt apart into pieces that can be toured again, leaving out what is idle.

use super::belt::Belt;
use super::pieces::Piece;
use super::refiner::Focus;
use crate::geometry::{Point, direction, length};
use crate::measure::Tally;
use crate::route::steering::{Bearing, Steering};
use crate::solvers::ordering::End;

/// In sensor radii: a straight is judged in parts of this length, but no more than so many.
const PART_LENGTH: f64 = 3.0;
const MOST_PARTS: f64 = 40.0;
/// A straight of over so many turning radii is a lane.
const SHORTEST_LANE: f64 = 1.0;

/// Where and how roughly a belt is taken apart.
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
    /// The pulley that it is on or after.
    pulley: usize,
    is_a_lane: bool,
    is_loose: bool,
    is_kept: bool,
}

/// What `ruin` leaves of the belt, in order. `tally` counts the belt, and is left counting it.
pub fn ruined(belt: &Belt, tally: &mut Tally, ruin: Ruin) -> Vec<Piece> {
    let of_pulley = |pulley| sections(belt, pulley, ruin.focus);
    let mut sections: Vec<_> = (0..belt.pulleys.len() - 1).flat_map(of_pulley).collect();
    let is_cut_up = |run: &&[Section]| run.len() > 1 && run.iter().any(|section| section.is_loose);
    let cut_up: Vec<_> = sections.chunk_by(are_one_straight).filter(is_cut_up).collect();
    let wholes: Vec<_> = cut_up.iter().map(|run| belt.straight_after(run[0].pulley)).collect();
    let parts: Vec<_> =
        cut_up.iter().flat_map(|run| run.iter().map(|section| section.points.clone())).collect();
    wholes.iter().for_each(|whole| tally.remove(&[whole.from, whole.to]));
    parts.iter().for_each(|part| tally.add(part));

    // The idlest go first, so that of two that share their work the busier stays.
    for strictness in [0.125, 1.0] {
        for section in sections.iter_mut().filter(|section| section.is_loose && section.is_kept) {
            let least_yield =
                if section.is_a_lane { ruin.least_lane_yield } else { ruin.least_turn_yield };
            let swath = tally.footprint.lane_spacing() * length(&section.points);
            section.is_kept = tally.withdraw(&section.points) >= strictness * least_yield * swath;
            if section.is_kept {
                tally.add(&section.points);
            }
        }
    }
    sections
        .iter()
        .filter(|section| !section.is_kept)
        .for_each(|section| tally.add(&section.points));
    parts.iter().for_each(|part| tally.remove(part));
    wholes.iter().for_each(|whole| tally.add(&[whole.from, whole.to]));

    let hold_together = |a: &Section, b: &Section| {
        let are_one_turn = !a.is_a_lane && !b.is_a_lane;
        a.is_kept == b.is_kept
            && (!a.is_loose || !b.is_loose || are_one_turn || are_one_straight(a, b))
    };
    sections.chunk_by(hold_together).filter(|run| run[0].is_kept).map(merged).collect()
}

fn are_one_straight(a: &Section, b: &Section) -> bool {
    a.pulley == b.pulley && a.piece.turns.is_empty() && b.piece.turns.is_empty()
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

fn sections(belt: &Belt, pulley: usize, focus: Focus) -> Vec<Section> {
    let Steering { site, radius } = belt.steering;
    let section = |ends: [Bearing; 2], points: Vec<Point>, turns, is_a_lane| {
        let end = |pose: Bearing| End {
            place: Some(pose.point),
            leaving: direction(pose.angle),
            spare: 0.0,
        };
        let piece = Piece { ends: [end(ends[0].reversed()), end(ends[1])], turns };
        let is_loose = points.iter().any(|&point| focus.holds(point));
        Section { piece, points, pulley, is_a_lane, is_loose, is_kept: true }
    };
    let (bend, straight) = (belt.pulleys[pulley].bend, belt.straight_after(pulley));
    let on_straight = |point| Bearing { point, angle: bend.leaving.angle };
    let mut sections = Vec::new();
    if bend.sweep > 0.0 {
        let ends = [
            Bearing { point: bend.first(), angle: bend.arriving.angle },
            on_straight(straight.from),
        ];
        let mut points = Vec::new();
        belt.sketch(&[bend], &mut points);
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

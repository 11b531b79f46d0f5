//! Changes the order of a path: takes some of it apart, tours the pieces again, and keeps the
//! result if it is cheaper.

use super::layouts::for_the_gaps;
use super::moves::{FIRST_STEP, WAKING_STEP};
use super::pieces::Piece;
use super::refiner::{Focus, Refiner};
use super::sections::{Ruin, ruined};
use super::target::{Attempt, linker};
use crate::PlanError;
use crate::order::tour::TourEffort;
use std::ops::Range;

/// A piece is idle if it sees less than this share of its swath, unless gaps are dearer than that.
const IDLE_YIELD: f64 = 0.2;
/// A round reworks one turn in so many, within these bounds. Each costs in proportion to the job,
/// so a large one gets only so much `Site::work` of them.
const TURNS_PER_REWORK: usize = 2;
const FEWEST_REWORKS: usize = 8;
const MOST_REWORKS: usize = 32;
const REWORK_WORK: f64 = 100_000.0;
/// What a rework draws at random: how far it reaches, in turning radii and sensor radii together,
/// and the shares of their swaths that the lanes and turns there must see to be kept.
const REACHES: Range<f64> = 1.0..3.0;
const LANE_YIELDS: Range<f64> = 0.0..0.6;
const TURN_YIELDS: Range<f64> = 0.3..1.3;
/// A rebuilt path is polished further only while it costs less than so much more: first in turning
/// radii and sensor radii together, then in sensor radii. One that differs by less than the last is the same.
const HOPELESS: f64 = 12.0;
const PROMISING: f64 = 4.0;
const THE_SAME: f64 = 0.01;
const PASSES: usize = 3;
const FEWEST_KICKS: usize = 10;

impl Attempt<'_> {
    /// Drops what is idle, adds lanes for the gaps and joins it all afresh.
    pub fn tour_again(&mut self) -> Result<(), PlanError> {
        let paying_yield =
            1.0 / (self.task.site.sensor.lane_spacing() * self.refiner.penalties.unseen_area);
        let least_yield = IDLE_YIELD.min(2.0 * paying_yield);
        let ruin = Ruin {
            focus: Focus::EVERYWHERE,
            least_lane_yield: least_yield,
            least_turn_yield: least_yield,
        };
        let mut pieces = ruined(&self.refiner.path, &mut self.refiner.grid, ruin);
        pieces.extend(for_the_gaps(
            self.task,
            &mut self.refiner.grid.clone(),
            paying_yield.min(IDLE_YIELD),
        )?);
        self.rebuild(&pieces, ruin.focus)
    }

    /// The same about one turn at a time, and more roughly. Over the whole path, the good and the
    /// bad of such changes would cancel out.
    pub fn rework_turns(&mut self) -> Result<(), PlanError> {
        let (site, budget) = (self.task.site, self.task.budget);
        let wanted =
            (self.refiner.path.arcs.len() / TURNS_PER_REWORK).clamp(FEWEST_REWORKS, MOST_REWORKS);
        let unit = site.turn_radius + site.scale;
        for _ in 0..wanted.min((REWORK_WORK / site.work()) as usize) {
            if budget.is_spent() {
                break;
            }
            let corners = self.refiner.path.points();
            let centre = corners[self.random.usize(..corners.len())];
            let [reach, least_lane_yield, least_turn_yield] = [REACHES, LANE_YIELDS, TURN_YIELDS]
                .map(|range| range.start + (range.end - range.start) * self.random.f64());
            let focus = Focus { centre, radius: reach * unit };
            let ruin = Ruin { focus, least_lane_yield, least_turn_yield };
            let pieces = ruined(&self.refiner.path, &mut self.refiner.grid, ruin);
            self.rebuild(&pieces, focus.grown(unit))?;
        }
        Ok(())
    }

    /// Takes a path through `pieces` if, once polished within `focus`, it is the cheaper.
    fn rebuild(&mut self, pieces: &[Piece], focus: Focus) -> Result<(), PlanError> {
        let (task, penalties) = (self.task, self.refiner.penalties);
        let (site, budget, present) = (task.site, task.budget, self.refiner.cost());
        let kicks = FEWEST_KICKS + pieces.len();
        let effort = TourEffort { starts: 1, kicks, seed: self.random.u64(..), keep_order: true };
        let Some(path) = linker(task, penalties).toured(pieces, effort)? else { return Ok(()) };
        let mut other = Refiner::new(path, self.blank.clone(), penalties, &self.layout.rails);
        other.focus = focus;
        if (other.cost() - present).abs() < THE_SAME * site.scale {
            return Ok(());
        }
        other.nudge(FIRST_STEP, PASSES, budget);
        if focus.radius.is_finite()
            && other.cost() > present + HOPELESS * (site.scale + site.turn_radius)
        {
            return Ok(());
        }
        other.drop_turns(budget);
        other.fill_gaps(budget);
        other.nudge(0.0, PASSES, budget);
        if other.cost() < present + PROMISING * site.scale {
            other.drop_turns(budget);
            other.nudge(WAKING_STEP, PASSES, budget);
        }
        if other.cost() < present {
            self.refiner = Refiner { focus: Focus::EVERYWHERE, ..other };
        }
        Ok(())
    }
}

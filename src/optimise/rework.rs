//! Ruin and recreate: takes a rigid route apart round one turn, and keeps what is cheaper.

use super::EditablePath;
use super::reorder::Ruin;
use crate::PlanError;
use crate::motion::Vicinity;
use std::ops::Range;

/// A round reworks so many turns. Each costs in proportion to the job, so a large one gets only so
/// much `Site::work` of them.
const MOST_REWORKS: usize = 12;
const REWORK_WORK: f64 = 12_000.0;
/// What a rework draws at random: how far it reaches, in turning radii and sensor radii together,
/// and the shares of their swaths that the lanes and turns there must see to be kept.
const REACHES: Range<f64> = 1.0..3.0;
const LANE_YIELDS: Range<f64> = 0.0..0.6;
const TURN_YIELDS: Range<f64> = 0.3..1.3;
/// A reworked path is polished further only while it costs less than so much more: first in turning
/// radii and sensor radii together, then in sensor radii. One that differs by less than the last is the same.
const HOPELESS: f64 = 12.0;
const PROMISING: f64 = 4.0;
const THE_SAME: f64 = 0.01;

impl EditablePath<'_> {
    /// New orders round one turn at a time. Over the whole path, the good and the bad of such
    /// changes would cancel out.
    pub(super) fn rework_turns(&mut self, random: &mut fastrand::Rng) -> Result<(), PlanError> {
        let (site, scale) = (self.task.site, self.costing.penalties.scale);
        let unit = site.turn_radius + scale;
        let reworks = MOST_REWORKS.min((REWORK_WORK / site.work()) as usize);
        let budget = self.task.budget;
        for _ in (0..reworks).take_while(|_| !budget.is_spent()) {
            let (corners, present) = (self.points(), self.cost());
            let [reach, least_lane_yield, least_turn_yield] = [REACHES, LANE_YIELDS, TURN_YIELDS]
                .map(|range| range.start + (range.end - range.start) * random.f64());
            let vicinity =
                Vicinity { centre: corners[random.usize(..corners.len())], radius: reach * unit };
            let ruin = Ruin { vicinity, least_lane_yield, least_turn_yield };
            let Some(path) = self.rebuilt(ruin, random.u64(..))? else { continue };
            let mut rival = self.rival(path);
            rival.costing.vicinity = vicinity.grown(unit);
            if (rival.cost() - present).abs() < THE_SAME * scale {
                continue;
            }
            rival.settle();
            if rival.cost() < present + HOPELESS * unit {
                rival.drop_turns();
                rival.fill_gaps();
                rival.settle();
            }
            if rival.cost() < present + PROMISING * scale {
                rival.drop_turns();
                rival.nudge();
            }
            if rival.cost() < present {
                rival.costing.vicinity = Vicinity::EVERYWHERE;
                *self = rival;
            }
        }
        Ok(())
    }
}

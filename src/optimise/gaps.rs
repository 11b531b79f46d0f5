//! Gap filling: takes the gaps from the largest down, and offers a path the best ways to see each.

use crate::coverage::{Gap, Vantage};
use crate::geometry::{Segment, Walls, segments};
use crate::motion::{Costing, Detour, Path, lead_onto};
use crate::task::tuning::THERE_AND_BACK;
use std::cell::OnceCell;

const VANTAGES_TRIED: usize = 3;

pub struct GapFilling {
    /// The next is last, in both.
    gaps: Vec<Gap>,
    vantages: Vec<Vantage>,
    /// The one that the vantages are of.
    gap: Option<Gap>,
    /// As it was at first.
    route: Vec<Segment>,
    index: OnceCell<Walls>,
}

impl GapFilling {
    /// `None` if `path` leaves no gap of more than `least_area`.
    pub fn new(costing: &Costing, path: &dyn Path, least_area: f64) -> Option<Self> {
        let mut gaps = costing.coverage.gaps(costing.site, least_area);
        gaps.retain(|gap| costing.vicinity.holds(gap.centre));
        gaps.reverse();
        let route = (!gaps.is_empty()).then(|| segments(&path.points()).collect())?;
        Some(Self { gaps, vantages: Vec::new(), gap: None, route, index: OnceCell::new() })
    }

    pub fn next(&mut self, costing: &mut Costing) -> Option<Detour> {
        loop {
            if self.gap.as_ref().is_some_and(|gap| costing.coverage.is_unseen(gap))
                && let Some(vantage) = self.vantages.pop()
            {
                return Some(detour(costing, vantage));
            }
            self.gap = self.gaps.pop().filter(|_| !costing.must_stop());
            let gap = self.gap.as_ref()?;
            if costing.coverage.is_unseen(gap) {
                let vantages = costing.coverage.vantages(costing.site, gap, costing.penalties);
                self.vantages = self.best_of(vantages, costing.penalties.unseen_area);
            }
        }
    }

    /// The few that see the most for how far they are from the route. The best is last.
    fn best_of(&self, vantages: Vec<Vantage>, penalty: f64) -> Vec<Vantage> {
        if vantages.len() < 2 {
            return vantages;
        }
        let route = self.index.get_or_init(|| Walls::new(self.route.iter().copied()));
        let profit = |vantage: Vantage| {
            let middle = vantage.line.at(0.5);
            let away = route.nearest_to(middle).map_or(0.0, |nearest| (nearest - middle).norm());
            (penalty * vantage.area - THERE_AND_BACK * (away + vantage.line.length()), vantage)
        };
        let mut ranked: Vec<_> = vantages.into_iter().map(profit).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.drain(ranked.len().saturating_sub(VANTAGES_TRIED)..).map(|(_, best)| best).collect()
    }
}

fn detour(costing: &Costing, Vantage { line, leeway, area }: Vantage) -> Detour {
    let led = |line: Segment| Segment::new(lead_onto(costing.site, line), line.to);
    let ways =
        if line.from == line.to { vec![line] } else { vec![led(line), led(line.reversed())] };
    Detour { ways, leeway, worth: costing.penalties.unseen_area * area }
}

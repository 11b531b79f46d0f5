//! A region as rings that can be drawn.

use super::region::Span;
use super::{Point, Region, Scan, corners_only};

/// Of the pitch. Corners that stand out by less are dropped.
const SMOOTHING: f64 = 0.02;

/// Spans that lie on each other, one in each row from the first.
struct Stack {
    first_row: usize,
    spans: Vec<Span>,
}

impl Scan {
    /// Rings that do not overlap, the largest first.
    pub fn outlines(&self, region: &Region) -> Vec<Vec<Point>> {
        let mut stacks = self.stacks(region);
        let width = |stack: &Stack| stack.spans.iter().map(|span| span[1] - span[0]).sum::<f64>();
        stacks.sort_by_cached_key(|stack| std::cmp::Reverse(width(stack).to_bits()));
        stacks.iter().map(|stack| self.ring(stack)).collect()
    }

    /// A stack ends wherever the region forks or joins.
    fn stacks(&self, region: &Region) -> Vec<Stack> {
        let (mut stacks, mut open) = (Vec::<Stack>::new(), Vec::<usize>::new());
        for row in 0..self.rows {
            let below = if row > 0 { region.row(row - 1) } else { &[] };
            let mut stack_of = |&span: &Span| {
                let under = only_one_touched(below, span)
                    .filter(|&under| only_one_touched(region.row(row), below[under]).is_some());
                let stack = under.map_or(stacks.len(), |under| open[under]);
                stacks.extend(under.is_none().then(|| Stack { first_row: row, spans: Vec::new() }));
                stacks[stack].spans.push(span);
                stack
            };
            open = region.row(row).iter().map(&mut stack_of).collect();
        }
        stacks
    }

    /// Up its right side and down its left, from half a row below it to half a row above.
    fn ring(&self, Stack { first_row, spans }: &Stack) -> Vec<Point> {
        let last = spans.len() - 1;
        let middles = spans.iter().enumerate().map(|(index, span)| (index as f64, span));
        let levels = [(-0.5, &spans[0])].into_iter().chain(middles);
        let levels: Vec<_> = levels.chain([(last as f64 + 0.5, &spans[last])]).collect();
        let corner = |&(level, span): &(f64, &Span), end: usize| {
            self.frame.globalise(Point::new(span[end], (*first_row as f64 + level) * self.pitch))
        };
        let side = |end: usize| {
            let corners: Vec<_> = levels.iter().map(|level| corner(level, end)).collect();
            corners_only(&corners, SMOOTHING * self.pitch)
        };
        side(1).into_iter().chain(side(0).into_iter().rev()).collect()
    }
}

/// The index of the one of `spans` that overlaps `span`, if there is just one.
fn only_one_touched(spans: &[Span], span: Span) -> Option<usize> {
    let first = spans.partition_point(|other| other[1] <= span[0]);
    let end = spans.partition_point(|other| other[0] < span[1]);
    (end == first + 1).then_some(first)
}

#[cfg(test)]
mod tests {
    use crate::geometry::{Point, Scan, Segment, to_line_string};
    use geo::Area;

    #[test]
    fn the_rings_of_a_region_with_a_hole_have_its_area_and_the_smallest_is_last() {
        let scan = Scan::over([Point::repeat(-30.0), Point::repeat(30.0)].into_iter(), 0.3, 0.1);
        let disc = |x, radius| scan.near([Segment::stay(Point::new(x, 0.0))].into_iter(), radius);
        let region = disc(0.0, 10.0).difference(&disc(1.0, 4.0)).union(&disc(20.0, 1.0));
        let area = |rings: &[Vec<Point>]| -> f64 {
            let polygon = |ring: &Vec<_>| geo::Polygon::new(to_line_string(ring.clone()), vec![]);
            rings.iter().map(|ring| polygon(ring).unsigned_area()).sum()
        };
        let all = scan.outlines(&region);
        assert!((area(&all) / scan.area(&region) - 1.0).abs() < 2e-3);
        assert!((area(&all[all.len() - 1..]) - std::f64::consts::PI).abs() < 0.1);
    }
}

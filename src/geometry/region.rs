//! Sets of spans on the rows of a scan, and the operations between them.

/// The least and greatest x of a stretch of a row.
pub type Span = [f64; 2];

/// Sorted, disjoint spans for each row of a [`Scan`](super::Scan).
#[derive(Clone, Debug)]
pub struct Region {
    pub(super) starts: Vec<usize>,
    pub(super) spans: Vec<Span>,
}

impl Region {
    pub(super) fn build(rows: usize, mut fill: impl FnMut(usize, &mut Vec<Span>)) -> Self {
        let mut region =
            Self { starts: Vec::with_capacity(rows + 1), spans: Vec::with_capacity(2 * rows) };
        region.starts.push(0);
        for row in 0..rows {
            fill(row, &mut region.spans);
            region.starts.push(region.spans.len());
        }
        region
    }

    pub fn row(&self, row: usize) -> &[Span] {
        &self.spans[self.starts[row]..self.starts[row + 1]]
    }

    pub fn contains(&self, row: usize, along: f64) -> bool {
        let spans = self.row(row);
        spans
            .get(spans.partition_point(|span| span[1] < along))
            .is_some_and(|span| span[0] <= along)
    }

    /// Where `is_chosen` accepts the set of `layers` that are there, given as one bit for each.
    pub fn chosen_from(layers: &[Self], is_chosen: impl Fn(u64) -> bool) -> Self {
        let mut ends: Vec<(f64, usize)> = Vec::new();
        Self::build(layers[0].starts.len() - 1, |row, spans| {
            ends.clear();
            for (index, layer) in layers.iter().enumerate() {
                ends.extend(layer.row(row).as_flattened().iter().map(|&end| (end, index)));
            }
            ends.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let (first, mut present) = (spans.len(), 0);
            for pair in ends.windows(2) {
                let [(left, layer), (right, _)] = [pair[0], pair[1]];
                present ^= 1 << layer;
                if left < right && is_chosen(present) {
                    push_merged([left, right], first, spans);
                }
            }
        })
    }

    pub fn union(&self, other: &Self) -> Self {
        if other.spans.is_empty() {
            return self.clone();
        }
        self.combine(other, unite)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.combine(other, intersect)
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.combine(other, subtract)
    }

    fn combine(&self, other: &Self, each_row: impl Fn(&[Span], &[Span], &mut Vec<Span>)) -> Self {
        Self::build(self.starts.len() - 1, |row, spans| {
            each_row(self.row(row), other.row(row), spans)
        })
    }
}

fn unite(mine: &[Span], theirs: &[Span], out: &mut Vec<Span>) {
    let (mut mine, mut theirs) = (mine, theirs);
    let first = out.len();
    loop {
        if theirs.first().is_some_and(|other| mine.first().is_none_or(|span| other[0] < span[0])) {
            std::mem::swap(&mut mine, &mut theirs);
        }
        let Some(&span) = mine.split_off_first() else { return };
        push_merged(span, first, out);
    }
}

fn intersect(mut mine: &[Span], mut theirs: &[Span], out: &mut Vec<Span>) {
    while let ([span, my_rest @ ..], [other, their_rest @ ..]) = (mine, theirs) {
        let left = if span[0] > other[0] { span[0] } else { other[0] };
        let right;
        if span[1] < other[1] {
            (right, mine) = (span[1], my_rest);
        } else {
            (right, theirs) = (other[1], their_rest);
        }
        if left < right {
            out.push([left, right]);
        }
    }
}

fn subtract(mine: &[Span], mut theirs: &[Span], out: &mut Vec<Span>) {
    for &[mut left, right] in mine {
        while let [hole, rest @ ..] = theirs
            && hole[0] < right
        {
            if hole[0] > left {
                out.push([left, hole[0]]);
            }
            left = if hole[1] > left { hole[1] } else { left };
            if hole[1] > right {
                break;
            }
            theirs = rest;
        }
        if left < right {
            out.push([left, right]);
        }
    }
}

/// Adds `span` to the row that begins at `first`, and has no span farther right.
#[inline(always)]
fn push_merged(span: Span, first: usize, spans: &mut Vec<Span>) {
    match spans[first..].last_mut() {
        Some(last) if span[0] <= last[1] => last[1] = last[1].max(span[1]),
        _ => spans.push(span),
    }
}

pub(super) fn merge(spans: &mut [Span], merged: &mut Vec<Span>) {
    spans.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    let first = merged.len();
    spans.iter().for_each(|&span| push_merged(span, first, merged));
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One row, whose unit cells are the bits of `cells`.
    fn row_of(cells: u8) -> Region {
        let set = (0..8).filter(|bit| cells >> bit & 1 == 1);
        let mut spans: Vec<_> = set.map(|bit| [f64::from(bit), f64::from(bit + 1)]).collect();
        Region::build(1, |_, out| merge(&mut spans, out))
    }

    #[test]
    fn set_operations_agree_with_those_on_bits() {
        for (mine, theirs) in (0..=u8::MAX).flat_map(|a| (0..=u8::MAX).map(move |b| (a, b))) {
            let (first, second) = (row_of(mine), row_of(theirs));
            assert_eq!(first.union(&second).spans, row_of(mine | theirs).spans);
            assert_eq!(first.intersection(&second).spans, row_of(mine & theirs).spans);
            assert_eq!(first.difference(&second).spans, row_of(mine & !theirs).spans);
        }
    }
}

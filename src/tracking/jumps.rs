//! Tells a wild position from a real jump, by whether the next one comes back.

use crate::geometry::Point;

/// This many jumps with no plain step between them mean that positions come too seldom.
const TOO_MANY: u32 = 3;

#[derive(Default)]
pub struct Jumps {
    last: Option<Point>,
    /// A position far from `last`, held until the next one shows whether to believe it.
    suspect: Option<Point>,
    in_a_row: u32,
    latest_length: f64,
}

impl Jumps {
    /// Takes a position, and gives those that can now be believed, in order.
    pub fn believe(
        &mut self,
        position: Point,
        longest_step: f64,
    ) -> impl Iterator<Item = Point> + use<> {
        let away = |other: Point| (position - other).norm();
        let held = self.suspect.take().zip(self.last);
        let jump = held.filter(|&(suspect, last)| away(suspect) <= away(last));
        if let Some((suspect, last)) = jump {
            self.in_a_row += 1;
            self.latest_length = (suspect - last).norm();
            self.last = Some(suspect);
        }
        let step = self.last.map_or(0.0, away);
        let is_plain = step <= longest_step;
        if is_plain {
            self.last = Some(position);
        } else {
            self.suspect = Some(position);
        }
        // A fix that is only sent again says nothing of how often they come.
        if is_plain && step > 0.0 {
            self.in_a_row = 0;
        }
        jump.map(|(suspect, _)| suspect).into_iter().chain(is_plain.then_some(position))
    }

    /// The distance between positions, if every one of late has been a jump.
    pub fn sparse_step(&self) -> Option<f64> {
        (self.in_a_row >= TOO_MANY).then_some(self.latest_length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn believed(jumps: &mut Jumps, places: &[f64]) -> Vec<f64> {
        places.iter().flat_map(|&x| jumps.believe(Point::new(x, 0.0), 1.0)).map(|at| at.x).collect()
    }

    #[test]
    fn a_wild_position_is_dropped_and_a_real_jump_is_kept() {
        let mut jumps = Jumps::default();
        assert_eq!(believed(&mut jumps, &[0.0, 9.0, 0.5, -7.0, 8.0, 1.0]), [0.0, 0.5, 1.0]);
        assert_eq!(believed(&mut jumps, &[9.0, 9.5]), [9.0, 9.5]);
        assert_eq!(jumps.sparse_step(), None);
    }

    #[test]
    fn sparse_positions_are_believed_and_noticed() {
        let mut jumps = Jumps::default();
        assert_eq!(believed(&mut jumps, &[0.0, 2.0, 4.0, 6.0, 6.0]), [0.0, 2.0, 4.0, 6.0, 6.0]);
        assert_eq!(jumps.sparse_step(), Some(2.0));
    }
}

//! How long a vehicle has gone without getting farther along its course.

#[derive(Default)]
pub struct Headway {
    /// `None` until the vehicle is next heard under way.
    mark: Option<Mark>,
}

#[derive(Clone, Copy)]
struct Mark {
    travelled: f64,
    time: f64,
}

impl Headway {
    /// Takes the metres travelled by `now`, and gives the seconds since they last grew by `step`.
    /// A fall of over `correction` was a wrong position put right, and need not be made up.
    pub fn idle_time(&mut self, travelled: f64, now: f64, step: f64, correction: f64) -> f64 {
        let mark = self.mark.get_or_insert(Mark { travelled, time: now });
        if travelled >= mark.travelled + step || now < mark.time {
            *mark = Mark { travelled, time: now };
        } else if travelled < mark.travelled - correction {
            mark.travelled = travelled;
        }
        now - mark.time
    }

    pub fn restart(&mut self) {
        self.mark = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jitter_is_not_headway_and_a_wrong_position_is_not_held_against_the_vehicle() {
        let mut headway = Headway::default();
        let mut time = 0.0;
        let idle = [0.0, 0.05, 0.0, 0.05, 9.0, 0.1, 0.3].map(|travelled| {
            time += 1.0;
            headway.idle_time(travelled, time, 0.1, 1.0)
        });
        assert_eq!(idle, [0.0, 1.0, 2.0, 3.0, 0.0, 1.0, 0.0]);
    }
}

//! How each improver steers its gap penalty, and what the last percent is worth.

/// How `Candidates::meet_target` steers one improver.
#[derive(Clone, Copy)]
pub struct Schedule {
    /// Rounds that are run even once the target is met, and the most in all.
    pub least_rounds: usize,
    pub most_rounds: usize,
    /// The share of the allowed miss that the penalty is steered towards.
    pub aim: f64,
    /// A route that meets the target ends the rounds if it misses at least this share of what is
    /// allowed, since one that misses less has travel to give back. With `None`, any such route does.
    pub close: Option<f64>,
    /// Each round multiplies the penalty by (missed / aim) to this power, within these bounds.
    pub damping: f64,
    pub least_factor: f64,
    pub most_factor: f64,
}

impl Schedule {
    /// A round of corner edits is quick and follows the penalty closely, so it is steered boldly.
    pub const CORNERS: Self = Self {
        least_rounds: 1,
        most_rounds: 10,
        aim: 1.0,
        close: Some(0.85),
        damping: 1.0,
        least_factor: 0.5,
        most_factor: 2.5,
    };

    /// Detours are only ever added, so the penalty only rises.
    pub const DETOURS: Self = Self::rising_by(2.5, 10);

    /// A new order and a descent change much at once, and would overshoot without damping.
    pub const DESCENT: Self =
        Self { damping: 0.7, least_factor: 0.6, most_factor: 2.0, ..Self::CORNERS };

    /// A loop that is dropped frees much area at once, so the penalty falls slowly and aims low.
    pub const DUBINS: Self = Self {
        least_rounds: 0,
        most_rounds: 8,
        aim: 0.92,
        close: None,
        damping: 1.0,
        least_factor: 0.7,
        most_factor: 2.0,
    };

    /// A survey trims its own surplus within each round, so the penalty only rises.
    pub const SURVEY: Self = Self::rising_by(1.8, 24);

    /// For a survey that is nearly done. Within a tenth of the target, infill closes the rest.
    pub const SURVEY_REFINING: Self =
        Self { aim: 1.1, least_factor: 1.0, damping: 4.0, ..Self::SURVEY };

    /// Vehicles give up shared work to each other, which damps a change, so it is amplified.
    pub const FLEET: Self = Self {
        least_rounds: 6,
        most_rounds: 6,
        aim: 0.95,
        close: None,
        damping: 1.3,
        least_factor: 0.6,
        most_factor: 4.8,
    };

    const fn rising_by(factor: f64, most_rounds: usize) -> Self {
        Self {
            least_rounds: 0,
            most_rounds,
            aim: 1.0,
            close: None,
            damping: 1.0,
            least_factor: factor,
            most_factor: factor,
        }
    }

    /// Just so many rounds, whenever the target is met.
    pub const fn exactly(self, rounds: usize) -> Self {
        Self { least_rounds: rounds, most_rounds: rounds, ..self }
    }

    /// So many rounds more, which are run even once the target is met.
    pub const fn after(self, rounds: usize) -> Self {
        Self {
            least_rounds: self.least_rounds + rounds,
            most_rounds: self.most_rounds + rounds,
            ..self
        }
    }
}

/// A round that keeps more than this share of the travel has gained nothing. The route then need
/// only miss this share of what `Schedule::close` asks.
pub const SETTLED: f64 = 0.999;
pub const CLOSE_WHEN_SETTLED: f64 = 0.7;

/// With no `coverage` given, a square metre is worth at most this many times the job's usual travel
/// for one. A lane that is a fifth new costs as much.
pub const DEAREST_AREA: f64 = 5.0;
/// The default target is still met if that makes the route at most this many times as long. Users
/// of an ordinary job expect it whole.
pub const MOST_FOR_THE_REST: f64 = 1.3;
/// Or longer by so many sensor radii and turning radii together, which is a few loops.
pub const FEW_LOOPS: f64 = 80.0;
/// Percent beyond the allowed miss. More than this is a part of the job, and is never left for its cost.
pub const MOST_LEFT: f64 = 5.0;

//! The numbers that steer planning: for each sensor and motion model, for the penalty loop, and for
//! what the last percent is worth.

/// What the shared moves need to know of a sensor.
pub struct SensorTuning {
    /// The first guess at the least share of its swath that a metre of route must add.
    pub first_yield: f64,
    /// Touring again drops a stretch whose own gains pay for less than this many times its length.
    pub idle_worth: f64,
    /// It sees by its heading. So a gap needs a straight line, and a bend in a lane does not mend it.
    pub needs_straight_lines: bool,
    /// What it sees changes smoothly as the route moves, which descent and annealing rely on.
    pub is_smooth: bool,
    /// How many times as long as for a disc its plans take.
    pub slowness: f64,
}

impl SensorTuning {
    /// A higher first yield leaves thin strips without a lane, and they are then seen by saw teeth.
    pub const DISC: Self = Self {
        first_yield: 0.06,
        idle_worth: f64::INFINITY,
        needs_straight_lines: false,
        is_smooth: true,
        slowness: 1.0,
    };

    /// Among walls even the best of routes sees little that is new.
    pub const LINE_OF_SIGHT: Self = Self {
        first_yield: 0.04,
        idle_worth: 1.0,
        needs_straight_lines: false,
        is_smooth: false,
        slowness: 2.4,
    };

    /// A stretch that is dropped from a lane costs a run-in as well, so few are.
    pub const BY_HEADING: Self = Self {
        first_yield: 0.11,
        idle_worth: 1.0,
        needs_straight_lines: true,
        is_smooth: false,
        slowness: 2.4,
    };
}

/// What the shared moves need to know of a way of moving.
pub struct MotionTuning {
    /// Any corner can be driven, so lanes need no room at their ends, and gaps no room to turn in.
    pub turns_on_the_spot: bool,
    /// On `SensorTuning::first_yield`.
    pub yield_factor: f64,
    /// See `SensorTuning::idle_worth`. The lesser counts.
    pub idle_worth: f64,
    /// A stretch that alone sees more than this share of its swath is never idle.
    pub idle_yield: f64,
    /// How finely coverage is counted, for the default target.
    pub rows_per_radius: f64,
    /// The most that a round with a new order multiplies the penalty on gaps by. A sudden rise
    /// brings loops for specks, which no later round takes out.
    pub steepest_rise: f64,
    /// How many times as long as for a vehicle that pivots its plans take.
    pub slowness: f64,
}

impl MotionTuning {
    pub const PIVOTING: Self = Self {
        turns_on_the_spot: true,
        yield_factor: 1.0,
        idle_worth: f64::INFINITY,
        idle_yield: 0.32,
        rows_per_radius: 6.0,
        steepest_rise: Schedule::NEW_ORDERS.most_factor,
        slowness: 1.0,
    };

    /// Arcs leave round gaps, which coarser rows show well enough, and they are dear to go back for.
    pub const DUBINS: Self = Self {
        turns_on_the_spot: false,
        yield_factor: 1.6,
        idle_worth: 2.0,
        idle_yield: 0.2,
        rows_per_radius: 4.0,
        steepest_rise: 1.4,
        slowness: 2.0,
    };
}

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
    pub const DETOURS: Self = Self {
        least_rounds: 0,
        most_rounds: 10,
        aim: 1.0,
        close: None,
        damping: 1.0,
        least_factor: 2.5,
        most_factor: 2.5,
    };

    /// The penalty is high by then, so what a few rounds leave is out of reach.
    pub const THIN_GAPS: Self = Self { most_rounds: 3, ..Self::DETOURS };

    /// A new order and a descent change much at once, and would overshoot without damping.
    pub const NEW_ORDERS: Self =
        Self { damping: 0.7, least_factor: 0.6, most_factor: 2.0, ..Self::CORNERS };

    /// A line or a loop that is dropped frees much area at once, so the penalty falls slowly.
    pub const WHOLE_LINES: Self = Self {
        least_rounds: 0,
        most_rounds: 9,
        aim: 0.92,
        close: None,
        damping: 1.0,
        least_factor: 0.7,
        most_factor: 2.0,
    };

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

    /// Whole lines are slow to edit, so the rounds end once the target is met.
    pub const RIGID_FLEET: Self =
        Self { least_rounds: 2, most_rounds: 9, most_factor: 2.5, ..Self::FLEET };

    /// Just so many rounds, whenever the target is met.
    pub const fn exactly(self, rounds: usize) -> Self {
        Self { least_rounds: rounds, most_rounds: rounds, ..self }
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
/// Where no route meets the target, a square metre is worth this many times the usual travel for
/// one. The rest would be bought with knots, and the target missed all the same.
pub const DEAREST_IN_VAIN: f64 = 25.0;
/// The same for a target that the user has given, who wants all that can be had of it.
pub const DEAREST_ASKED_FOR: f64 = 60.0;

/// `Site::work`. See `Models::tries`.
pub const SMALL_SURVEY: f64 = 250.0;

/// Rows to a sensor radius. Edits leave gaps between the samples, so a stricter target needs more.
pub const MOST_GRID_ROWS: f64 = 10.0;
/// Above this coverage even those gaps count, and so much overlap closes them.
pub const THOROUGH_COVERAGE: f64 = 99.9;
pub const THOROUGH_OVERLAP: f64 = 0.012;

/// In sensor radii. A longer lane keeps to its line, or the route would look hand-drawn.
pub const LONGEST_SWUNG: f64 = 14.0;
pub const LONGEST_SWUNG_OF_EVEN_LANES: f64 = 4.0;
/// Radians. A lane that follows a contour bends by less at each corner.
pub const WIDEST_BEND_OF_A_LANE: f64 = 0.3;
/// The share of the allowed miss at which gap filling stops, since a count tells it only nearly.
pub const FILLING_AIM: f64 = 0.93;
/// A metre of a detour to a gap costs this many, with the way back.
pub const THERE_AND_BACK: f64 = 1.6;

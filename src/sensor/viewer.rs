//! Holds one look against a block of samples at once. It is in single precision and has no
//! branches, so that each loop becomes a few vector instructions.

use super::{Beam, Horizon, Look, SensorModel, VIEWPOINT_SPACING};
use crate::geometry::{Point, Segment};
use std::sync::Arc;

pub const LANES: usize = 16;
/// A bit for each sample of a block.
pub type Mask = u16;
type Lanes = [f32; LANES];

/// Of the places that the evaluator judges sight from, one in so many is asked.
const EYES_SKIPPED: usize = 3;

/// A point that stands for some of the area to be seen.
#[derive(Clone)]
pub struct Sample {
    pub place: Point,
    /// Square metres, times how much they matter.
    pub weight: f32,
    /// From how far away it can be seen.
    pub reach: f32,
    /// A bit for each sector in which an earlier track saw it.
    pub earlier: u64,
    pub horizon: Option<Arc<Horizon>>,
}

impl Sample {
    /// It is nowhere, so nothing sees it.
    pub const FILLER: Self = Self {
        place: Point::new(f64::NAN, f64::NAN),
        weight: 0.0,
        reach: 0.0,
        earlier: 0,
        horizon: None,
    };
}

#[repr(align(64))]
pub struct Block {
    x: Lanes,
    y: Lanes,
    reach: Lanes,
    /// How far there is no wall in any direction.
    open: Lanes,
    weight: Lanes,
}

impl Block {
    pub fn of(samples: &[Sample], origin: Point) -> Self {
        let each = |value: &dyn Fn(&Sample) -> f32| std::array::from_fn(|n| value(&samples[n]));
        Self {
            x: each(&|own| (own.place.x - origin.x) as f32),
            y: each(&|own| (own.place.y - origin.y) as f32),
            reach: each(&|own| own.reach),
            open: each(&|own| own.horizon.as_ref().map_or(own.reach, |all| all.shortest as f32)),
            weight: each(&|own| own.weight),
        }
    }
}

/// Adds weights lane by lane, since adding across a vector is slow.
#[derive(Default)]
pub struct Weights(Lanes);

impl Weights {
    #[inline(always)]
    pub fn add(&mut self, block: &Block, among: Mask) {
        if among == 0 {
            return;
        }
        for lane in 0..LANES {
            // As bits, since an `if` here is compiled to sixteen branches.
            let kept = (u32::from(among) >> lane & 1).wrapping_neg();
            self.0[lane] += f32::from_bits(block.weight[lane].to_bits() & kept);
        }
    }

    #[inline(always)]
    pub fn total(&self) -> f64 {
        self.0.iter().copied().map(f64::from).sum()
    }
}

/// The numbers of the bits that are set.
#[inline(always)]
pub fn lanes_in(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

#[inline(always)]
pub fn mask_of(holds: impl Fn(usize) -> bool) -> Mask {
    let mut mask = 0_u32;
    for lane in 0..LANES {
        mask |= u32::from(holds(lane)) << lane;
    }
    mask as Mask
}

#[inline(always)]
fn single(vector: Point) -> [f32; 2] {
    [vector.x as f32, vector.y as f32]
}

pub struct Viewer {
    step: Segment,
    /// The same, from the samples' origin.
    ends: [[f32; 2]; 2],
    /// `None` for a sensor that looks all round.
    beam: Option<Beam>,
    /// Between the places that the evaluator judges sight from.
    strides: f64,
}

impl Viewer {
    #[inline(always)]
    pub fn new(sensor: &SensorModel, look: &Look, origin: Point) -> Self {
        let step = look.step;
        Self {
            step,
            ends: [single(step.from - origin), single(step.to - origin)],
            beam: sensor.abeam().map(|abeam| abeam.beam(look)),
            strides: (step.length() / (VIEWPOINT_SPACING * sensor.half_width())).ceil().max(1.0),
        }
    }

    /// Which of the `samples` of `block` it sees, `among` those asked about.
    #[inline(always)]
    pub fn sees(&self, block: &Block, samples: &[Sample], among: Mask) -> Mask {
        if let Some(beam) = &self.beam {
            return among & self.abeam(beam, block);
        }
        let squares = self.squared_distances(block);
        let within = |reach: &Lanes| among & mask_of(|n| squares[n] <= reach[n] * reach[n]);
        let mut seen = within(&block.open);
        for lane in lanes_in(within(&block.reach) & !seen) {
            seen |= Mask::from(self.has_in_sight(&samples[lane])) << lane;
        }
        seen
    }

    #[inline(always)]
    fn abeam(&self, beam: &Beam, block: &Block) -> Mask {
        let ([from, to], gap) = (self.ends, beam.gap as f32);
        let (facing, before) = (single(beam.facing), single(beam.facing_before));
        let stretched = single(beam.stretched);
        mask_of(|lane| {
            let (x, y, reach) =
                (block.x[lane] - from[0], block.y[lane] - from[1], block.reach[lane]);
            let ahead = facing[0] * x + facing[1] * y;
            let beyond = facing[0] * (block.x[lane] - to[0]) + facing[1] * (block.y[lane] - to[1]);
            let (aside, squared) = ((stretched[0] * y - stretched[1] * x).abs(), x * x + y * y);
            let is_swept = (ahead < 0.0) != (before[0] * x + before[1] * y < 0.0);
            (ahead >= 0.0) & (beyond <= 0.0) & (aside >= gap) & (aside <= reach)
                | is_swept & (squared >= gap * gap) & (squared <= reach * reach)
        })
    }

    #[inline(always)]
    fn squared_distances(&self, block: &Block) -> Lanes {
        let ([from, _], way) = (self.ends, single(self.step.vector()));
        let per_square = 1.0 / (way[0] * way[0] + way[1] * way[1]).max(f32::MIN_POSITIVE);
        let mut squares = [0.0; LANES];
        for (lane, square) in squares.iter_mut().enumerate() {
            let (x, y) = (block.x[lane] - from[0], block.y[lane] - from[1]);
            let share = ((x * way[0] + y * way[1]) * per_square).clamp(0.0, 1.0);
            *square = (x - share * way[0]).powi(2) + (y - share * way[1]).powi(2);
        }
        squares
    }

    #[inline(always)]
    fn has_in_sight(&self, sample: &Sample) -> bool {
        let Some(horizon) = &sample.horizon else { return true };
        let (offset, stride) = (self.step.from - sample.place, self.step.vector() / self.strides);
        let is_seen_from = |eye: usize| horizon.holds(offset + stride * eye as f64);
        // With no length to the step, these come to its one place.
        let abreast = -offset.dot(&stride) / stride.norm_squared();
        let eye_at = |strides: f64| (strides as usize).min(self.strides as usize);
        is_seen_from(eye_at(abreast + 0.5)) || {
            let within = f64::from(sample.reach) / stride.norm();
            let (first, last) = (eye_at(abreast - within), eye_at(abreast + within + 1.0));
            (first..last).step_by(EYES_SKIPPED).chain([last]).any(is_seen_from)
        }
    }
}

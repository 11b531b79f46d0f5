//! A vehicle that holds its line in a current that varies with place and time.

use super::current_table::CurrentTable;
use crate::geometry::{Frame, Point, Segment};
use crate::request::forecast::{Flow, Forecast};
use std::sync::Arc;

/// Seconds. No forecast needs shorter strides than one with this between its times.
const LEAST_INTERVAL: f64 = 60.0;
/// A stride that proves over this many times as slow as the one before is cut short.
const SHARPEST_SLOWING: f64 = 1.5;

#[derive(Clone, Debug)]
pub struct Sea {
    pub forecast: Arc<Forecast>,
    /// Within the map's.
    frame: Frame,
    /// Seconds since 1970 at which the plan begins.
    pub departure: f64,
    /// Through the water.
    pub speed: f64,
    /// The share of the speed that is kept in hand.
    pub margin: f64,
    /// The most that one stride may take.
    stride_metres: f64,
    stride_seconds: f64,
    /// Over the ground. A vehicle that cannot hold its line is timed as if it crept along it.
    creeping_speed: f64,
    ends: f64,
    /// For estimates. Its times are seconds since 1970.
    table: Option<Arc<CurrentTable>>,
}

/// A part of a step, short enough for the current to be taken as steady.
#[derive(Clone, Copy)]
pub struct Stride {
    pub step: Segment,
    /// Seconds into the plan.
    pub begins: f64,
    pub seconds: f64,
    /// At its middle. `None` where the forecast has no data.
    pub flow: Option<Flow>,
}

impl Sea {
    pub fn new(
        forecast: Arc<Forecast>,
        frame: Frame,
        departure: f64,
        speed: f64,
        margin: f64,
    ) -> Self {
        const STRIDES_PER_CELL: f64 = 8.0;
        const CREEPING_SHARE: f64 = 0.01;
        Self {
            stride_metres: forecast.spacing() / STRIDES_PER_CELL,
            stride_seconds: forecast.interval().max(LEAST_INTERVAL) / STRIDES_PER_CELL,
            creeping_speed: CREEPING_SHARE * speed,
            ends: forecast.holds[1],
            table: None,
            forecast,
            frame,
            departure,
            speed,
            margin,
        }
    }

    /// The same sea, quicker to compute with strides so many `times` as long.
    pub fn coarsened(&self, times: f64) -> Self {
        Self {
            stride_metres: self.stride_metres * times,
            stride_seconds: self.stride_seconds * times,
            creeping_speed: self.margin * self.speed,
            ..self.clone()
        }
    }

    /// The same sea, quicker to look up between `corners` for the plan's first `seconds`.
    pub fn charted(&self, corners: (Point, Point), seconds: f64) -> Self {
        let times = [self.forecast.time_before(self.departure), self.departure + seconds];
        let current = |place, time| Some(self.flow(place, time - self.departure)?.velocity);
        let table = CurrentTable::new(
            corners,
            times,
            [self.forecast.spacing(), self.forecast.interval()],
            current,
        );
        Self { table: Some(Arc::new(table)), ..self.clone() }
    }

    pub fn delayed(&self, seconds: f64) -> Self {
        Self { departure: self.departure + seconds, ..self.clone() }
    }

    /// Seconds into the plan at which the forecast ends.
    pub fn ends(&self) -> f64 {
        self.ends - self.departure
    }

    /// The speed through the water that a stride may need.
    pub fn usable_speed(&self) -> f64 {
        self.speed * (1.0 - self.margin)
    }

    pub fn is_on_grid(&self, place: Point) -> bool {
        self.forecast.is_on_grid(self.frame.globalise(place))
    }

    /// At `place`, so many `seconds` into the plan.
    #[inline(always)]
    pub fn flow(&self, place: Point, seconds: f64) -> Option<Flow> {
        match self.table.as_ref().and_then(|table| table.at(place, self.departure + seconds)) {
            Some(velocity) => Some(Flow { velocity, is_borrowed: false }),
            None => self.forecast_flow(place, seconds),
        }
    }

    #[inline(never)]
    fn forecast_flow(&self, place: Point, seconds: f64) -> Option<Flow> {
        let flow = self.forecast.at(self.frame.globalise(place), self.departure + seconds)?;
        Some(Flow { velocity: self.frame.localise_direction(flow.velocity), ..flow })
    }

    #[inline]
    fn ground_speed(&self, along: Point, flow: Option<Flow>) -> f64 {
        let current = flow.map_or(Point::zeros(), |flow| flow.velocity);
        let ahead = (self.speed.powi(2) - along.perp(&current).powi(2)).max(0.0).sqrt();
        (along.dot(&current) + ahead).max(self.creeping_speed)
    }

    /// The strides of `step`, begun `leaving` seconds into the plan, at the top speed over the
    /// ground divided by `pace`.
    #[inline]
    pub fn strides(&self, step: Segment, leaving: f64, pace: f64) -> impl Iterator<Item = Stride> {
        let (mut left, mut from, mut clock) = (step.length(), step.from, leaving);
        let (along, ends) = (step.vector() / left, self.ends());
        let mut speed = self.ground_speed(along, self.flow(from, clock)) / pace;
        std::iter::from_fn(move || {
            (left > 0.0).then(|| {
                let in_time = if clock < ends { speed * self.stride_seconds } else { left };
                let mut metres = left.min(self.stride_metres).min(in_time);
                let expected = metres / speed;
                let flow = self.flow(from + along * (metres / 2.0), clock + expected / 2.0);
                speed = self.ground_speed(along, flow) / pace;
                metres = metres.min(SHARPEST_SLOWING * expected * speed);
                left -= metres;
                let (to, seconds) = (step.to - along * left, metres / speed);
                let stride = Stride { step: Segment::new(from, to), begins: clock, seconds, flow };
                (from, clock) = (to, clock + seconds);
                stride
            })
        })
    }
}

impl Stride {
    /// The least speed through the water that holds a line `along` in this current. A vehicle with
    /// e more still makes headway, however the forecast errs by up to e.
    #[inline]
    pub fn need(along: Point, current: Point) -> f64 {
        if along.dot(&current) > 0.0 { along.perp(&current).abs() } else { current.norm() }
    }

    /// How far the water carries the vehicle.
    pub fn drift(&self) -> Point {
        self.flow.map_or(Point::zeros(), |flow| flow.velocity * self.seconds)
    }
}

//! Instants, as settings and messages give them.

use super::{Range, SettingType, Value};
use jiff::{Timestamp, civil::DateTime, tz::TimeZone};
use std::fmt;

/// An instant. It is displayed in ISO 8601, in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(Timestamp);

impl Time {
    /// Reads ISO 8601, such as `2026-03-02T12:00:00Z`. A time with no offset is in UTC.
    pub fn parse(text: &str) -> Option<Self> {
        let in_utc = || TimeZone::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok();
        text.parse().ok().or_else(in_utc).map(Self)
    }

    /// To the nearest second, and within the years -9999 to 9999.
    pub fn from_unix_seconds(seconds: f64) -> Self {
        let limit = if seconds < 0.0 { Timestamp::MIN } else { Timestamp::MAX };
        Self(Timestamp::from_second(seconds.round() as i64).unwrap_or(limit))
    }

    /// Seconds since 1970 began.
    pub fn unix_seconds(self) -> f64 {
        self.0.as_duration().as_secs_f64()
    }
}

impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// Seconds that have gone by. They are displayed as a clock does, such as 1:02:03.
#[derive(Clone, Copy)]
pub struct Elapsed(pub f64);

impl fmt::Display for Elapsed {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let seconds = self.0.round() as u64;
        write!(out, "{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    }
}

impl SettingType for Time {
    fn from_value(value: &Value, _: Range) -> Option<Self> {
        if let Value::Text(text) = value { Self::parse(text.trim()) } else { None }
    }

    fn to_value(&self) -> Value {
        Value::Text(self.to_string())
    }

    fn expected(_: Range, _: &str) -> String {
        "an ISO 8601 time such as 2026-03-02T12:00:00Z".into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_count_and_no_offset_is_utc() {
        for text in ["2023-03-02T12:00:00Z", "2023-03-02T04:00-08:00", "2023-03-02 12:00"] {
            assert_eq!(Time::parse(text).unwrap().to_string(), "2023-03-02T12:00:00Z", "{text}");
        }
        assert_eq!(Time::parse("2023-03-02").unwrap().unix_seconds(), 1_677_715_200.0);
        assert_eq!(["12:00", "2023-02-30T00:00Z", "02/03/2023"].map(Time::parse), [None; 3]);
    }
}

//! A log's times as seconds: since 1970 if they have a date that is beyond doubt.

use super::Log;
use crate::Time;
use crate::formats::DAY;

#[derive(Default)]
pub struct Clock {
    /// For dates whose order of day and month is in doubt: the last one, and the days counted so far.
    date: String,
    days: f64,
    time_of_day: f64,
}

impl Clock {
    /// ISO 8601, or a time of day with or without a date in any spelling. They come in order.
    pub fn seconds(&mut self, text: &str) -> Option<f64> {
        Time::parse(text).map(Time::unix_seconds).or_else(|| self.count_days(&text.to_lowercase()))
    }

    fn count_days(&mut self, text: &str) -> Option<f64> {
        let (before, after) = text.split_once(':')?;
        let date = before.trim_end_matches(|mark: char| mark.is_ascii_digit());
        let digits =
            after.split(|mark: char| !mark.is_ascii_digit() && !":.,".contains(mark)).next()?;
        let mut parts = digits.split(':').map(|part| part.replace(',', ".").parse::<f64>().ok());
        let (minutes, seconds) = (parts.next()??, parts.next().unwrap_or(Some(0.0))?);
        let hours = match before[date.len()..].parse::<f64>().ok()? {
            hours if after.contains("pm") => hours % 12.0 + 12.0,
            hours if after.contains("am") => hours % 12.0,
            hours => hours,
        };
        let time_of_day = 3600.0 * hours + 60.0 * minutes + seconds;
        if date != self.date || time_of_day < self.time_of_day - DAY / 2.0 {
            self.days += 1.0;
        }
        (self.date, self.time_of_day) = (date.into(), time_of_day);
        Some(DAY * self.days + time_of_day)
    }
}

pub fn convert_any_days(log: &mut Log) {
    const DAYS_TO_1970: f64 = 25_569.0;
    let known: Vec<_> = log.moments.iter().filter_map(|moment| moment.time).collect();
    if are_days(&known) {
        log.convert_times(DAY, -DAYS_TO_1970 * DAY);
    }
}

/// A spreadsheet saves times as days since 1900. As seconds, they would be a log of 200 rows a second.
pub fn are_days(times: &[f64]) -> bool {
    const FROM_1982_TO_2091: std::ops::Range<f64> = 30e3..70e3;
    const LONGEST_USUAL_STEP: f64 = 0.005;
    let short_steps =
        times.windows(2).filter(|pair| (pair[1] - pair[0]).abs() < LONGEST_USUAL_STEP);
    times.iter().all(|time| FROM_1982_TO_2091.contains(time))
        && 2 * short_steps.count() >= times.len()
}

#[cfg(test)]
mod tests {
    use super::Clock;

    #[test]
    fn every_spelling_of_twenty_seconds_across_midnight_agrees() {
        for times in [
            ["2026-03-31T23:59:50Z", "2026-04-01T02:00:10+02:00"],
            ["2026-03-31 23:59:50.5", "2026-04-01 00:00:10.5"],
            ["31.03.2026 23:59:50,5", "01.04.2026 00:00:10,5"],
            ["3/31/2026 11:59:50 PM", "4/1/2026 12:00:10 AM"],
            ["23:59:50", "0:00:10"],
        ] {
            let mut clock = Clock::default();
            let [first, second] = times.map(|time| clock.seconds(time).unwrap());
            assert_eq!(second - first, 20.0, "{times:?}");
        }
    }
}

//! NMEA 0183. A logger's own text may stand before each sentence.

use super::{CUT_SHORT, ON_EARTH, drawing, is_a_fix};
use crate::formats::DAY;
use crate::formats::vector::recording::Recording;
use crate::formats::vector::{Drawing, Feature, Moment};
use crate::formats::{Remarks, text};
use chrono::{NaiveDate, NaiveTime};
use nmea::sentences::rmc::RmcStatusOfFix;
use nmea::sentences::{FixType, parse_gga, parse_gll, parse_gns, parse_rmc, parse_zda};
use nmea::{NmeaSentence, SentenceType};
use std::io::{BufRead, BufReader, Read};

/// Those that give a position, best first. A receiver sends several for each fix.
const POSITIONS: [&str; 4] = ["GGA", "GNS", "RMC", "GLL"];
/// Bytes. The rest of a longer line is read as the next.
const LONGEST_LINE: u64 = 4096;

/// What one sentence says.
#[derive(Default)]
struct Report {
    place: Option<[f64; 2]>,
    /// Seconds since midnight.
    time: Option<f64>,
    /// Days since 1970.
    date: Option<f64>,
}

struct Reader {
    /// By talker, and by rank among the `POSITIONS`.
    recording: Recording<(String, usize)>,
    has_checksums: bool,
    time_of_day: Option<f64>,
    /// Since the log began, and the date of that.
    days: f64,
    first_date: Option<f64>,
}

/// Whether `text` has sentences, such as `$GPGGA,`, on more than one line.
pub fn is_in(text: &str) -> bool {
    text.lines().filter_map(sentence_in).nth(1).is_some()
}

/// From its talker on.
fn sentence_in(line: &str) -> Option<&str> {
    let (_, sentence) = line.rsplit_once('$')?;
    let (address, _) = sentence.split_once(',')?;
    (address.len() == 5 && address.bytes().all(|mark| mark.is_ascii_uppercase()))
        .then_some(sentence)
}

pub fn read(text: impl Read) -> Result<Drawing, String> {
    let mut reader = Reader {
        recording: Recording::new(),
        has_checksums: false,
        time_of_day: None,
        days: 0.0,
        first_date: None,
    };
    let (mut text, mut remarks) = (BufReader::new(text), Remarks::default());
    let (mut line, mut number) = (Vec::new(), 1_u64);
    while (&mut text).take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(text::unreadable)? > 0
    {
        let (own, is_ended) = (String::from_utf8_lossy(&line), line.ends_with(b"\n"));
        let is_whole = own.rsplit_once('*').is_some_and(|(_, checksum)| checksum.len() >= 2);
        if !is_ended && !is_whole && text.fill_buf().map_err(text::unreadable)?.is_empty() {
            remarks.add(CUT_SHORT);
        } else if let Some(sentence) = sentence_in(own.trim_end())
            && let Some(fate) = reader.add(sentence)?
        {
            remarks.about(&format!("line {number}"), fate);
        }
        number += u64::from(is_ended);
        line.clear();
    }
    let counts = reader.recording.counts();
    let best = counts.max_by_key(|&((_, rank), count)| (count, std::cmp::Reverse(*rank)));
    let best = best.map(|(key, _)| key.clone());
    let dated = |(_, mut track): (_, Feature)| {
        track.log.convert_times(1.0, DAY * reader.first_date.unwrap_or(0.0));
        (String::new(), track)
    };
    let tracks = reader.recording.finish(|key| Some(key) == best.as_ref())?;
    let lack = "give NMEA that has GGA, GNS, RMC or GLL sentences with a position";
    drawing(ON_EARTH, tracks.into_iter().map(dated).collect(), remarks, lack)
}

impl Reader {
    /// Says why, if a position is skipped.
    fn add(&mut self, sentence: &str) -> Result<Option<&'static str>, String> {
        let (talker, kind) = (&sentence[..2], &sentence[2..5]);
        let rank = POSITIONS.iter().position(|own| *own == kind);
        if rank.is_none() && kind != "ZDA" {
            return Ok(None);
        }
        let Some(Report { place, time, date }) = self.report(talker, kind, &sentence[6..]) else {
            return Ok(rank.map(|_| "skipped, being damaged"));
        };
        if let Some(time) = time {
            // Sentences of two talkers may pass midnight out of order.
            let before = self.time_of_day.replace(time).unwrap_or(time);
            self.days += ((before - time) / DAY).round();
        }
        if let Some(date) = date {
            self.days = date - *self.first_date.get_or_insert(date - self.days);
        }
        let Some(rank) = rank else { return Ok(None) };
        let Some(place) = place.filter(|&place| is_a_fix(place)) else {
            return Ok(Some("skipped, for having no fix"));
        };
        // One receiver goes by GP, GN and others, as its satellites come and go.
        let talker = if talker.starts_with('G') { "G" } else { talker };
        let moment = Moment::at(time.map(|time| DAY * self.days + time));
        self.recording.add((talker.into(), rank), place, moment).map(|()| None)
    }

    /// The library's own framing refuses the long sentences of RTK receivers, and any with no
    /// checksum.
    fn report(&mut self, talker_id: &str, kind: &str, rest: &str) -> Option<Report> {
        let (data, checksum) = rest.split_once('*').unzip();
        let (data, message_id) = (data.unwrap_or(rest), SentenceType::try_from(kind).ok()?);
        let sentence = NmeaSentence { talker_id, message_id, data, checksum: 0 };
        let is_whole = match checksum {
            Some(digits) => {
                u8::from_str_radix(digits.get(..2)?, 16) == Ok(sentence.calc_checksum())
            }
            None => !self.has_checksums,
        };
        self.has_checksums |= is_whole && checksum.is_some();
        (is_whole && data.is_ascii()).then(|| parsed(sentence))?
    }
}

fn parsed(sentence: NmeaSentence) -> Option<Report> {
    let seconds =
        |time: Option<NaiveTime>| time.map(|time| (time - NaiveTime::MIN).as_seconds_f64());
    let days = |date: Option<NaiveDate>| date.map(|date| date.to_epoch_days().into());
    let fix = |longitude: Option<f64>, latitude, is_valid: bool, time| Report {
        place: longitude.zip(latitude).filter(|_| is_valid).map(Into::into),
        time: seconds(time),
        date: None,
    };
    Some(match sentence.message_id {
        SentenceType::GGA => {
            let own = parse_gga(sentence).ok()?;
            fix(own.longitude, own.latitude, own.fix_type != Some(FixType::Invalid), own.fix_time)
        }
        SentenceType::GNS => {
            let own = parse_gns(sentence).ok()?;
            fix(own.lon, own.lat, FixType::from(own.faa_modes) != FixType::Invalid, own.fix_time)
        }
        SentenceType::RMC => {
            let own = parse_rmc(sentence).ok()?;
            // With no fix, a receiver's date may be any.
            match own.status_of_fix {
                RmcStatusOfFix::Invalid => Report::default(),
                _ => {
                    Report { date: days(own.fix_date), ..fix(own.lon, own.lat, true, own.fix_time) }
                }
            }
        }
        SentenceType::GLL => {
            // Before version 2.3 its last field is missing.
            let data = &format!("{},", sentence.data);
            let own = parse_gll(NmeaSentence { data, ..sentence }).ok()?;
            fix(own.longitude, own.latitude, own.valid, own.fix_time)
        }
        _ => {
            let own = parse_zda(sentence).ok()?;
            Report { place: None, time: seconds(own.utc_time), date: days(own.utc_date()) }
        }
    })
}

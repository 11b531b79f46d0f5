//! A ground station's `.tlog`: MAVLink frames, each after the time that it came at.

use super::bytes::{Found, walk};
use super::gnss::Positions;
use super::{ON_EARTH, drawing};
use crate::formats::Remarks;
use crate::formats::vector::Drawing;
use mavlink::dialects::common::{
    GLOBAL_POSITION_INT_DATA, GPS_RAW_INT_DATA, HEARTBEAT_DATA, MavType,
};
use mavlink::{MAV_STX, MAV_STX_V2, MavlinkVersion, MessageData, calculate_crc, consts};
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

/// Seconds since 1970, in 2100. A later time is damage.
const LATEST: f64 = 4.1e9;
const STAMP_LENGTH: usize = 8;

/// The library's own reader skips the times between frames, and every frame of another dialect.
struct Frame<'a> {
    version: MavlinkVersion,
    system: u32,
    component: u8,
    message: u32,
    /// The header, but for its first byte, and then the payload.
    checked: &'a [u8],
    payload: &'a [u8],
    checksum: u16,
    length: usize,
}

struct Reader {
    positions: Positions,
    /// The first component of each system to give a position. A companion computer may echo it.
    navigators: BTreeMap<u32, u8>,
    /// Ground stations and antenna trackers.
    ashore: BTreeSet<u32>,
}

pub fn read(file: impl Read) -> Result<Drawing, String> {
    let mut reader = Reader {
        positions: Positions::new(),
        navigators: BTreeMap::new(),
        ashore: BTreeSet::new(),
    };
    let mut remarks = Remarks::default();
    walk(file, &mut remarks, |bytes| reader.take(bytes))?;
    let tracks = reader.positions.finish(|system| !reader.ashore.contains(&system))?;
    let tracks = tracks.into_iter().map(|(system, track)| (system.to_string(), track)).collect();
    drawing(ON_EARTH, tracks, remarks, "give a .tlog that has GLOBAL_POSITION_INT or GPS_RAW_INT")
}

impl Reader {
    fn take(&mut self, bytes: &[u8]) -> Result<Found, String> {
        let Some((stamp, rest)) = bytes.split_first_chunk() else { return Ok(Found::Damage) };
        let time = u64::from_be_bytes(*stamp) as f64 / 1e6;
        let Some(frame) = Frame::at(rest).filter(|_| time < LATEST) else {
            return Ok(Found::Damage);
        };
        let is_whole = match frame.message {
            GLOBAL_POSITION_INT_DATA::ID => self.add_estimate(&frame, time)?,
            GPS_RAW_INT_DATA::ID => self.add_fix(&frame, time)?,
            HEARTBEAT_DATA::ID => self.add_heartbeat(&frame),
            _ => true,
        };
        Ok(if is_whole { Found::Record(STAMP_LENGTH + frame.length) } else { Found::Damage })
    }

    fn is_navigator(&mut self, frame: &Frame) -> bool {
        *self.navigators.entry(frame.system).or_insert(frame.component) == frame.component
    }

    fn add_estimate(&mut self, frame: &Frame, time: f64) -> Result<bool, String> {
        let Some(GLOBAL_POSITION_INT_DATA { lon, lat, .. }) = frame.data() else {
            return Ok(false);
        };
        if self.is_navigator(frame) {
            self.positions.add_estimate(frame.system, [lon.into(), lat.into()], time)?;
        }
        Ok(true)
    }

    fn add_fix(&mut self, frame: &Frame, time: f64) -> Result<bool, String> {
        let Some(GPS_RAW_INT_DATA { lon, lat, fix_type, .. }) = frame.data() else {
            return Ok(false);
        };
        let receiver = (frame.system, frame.component);
        self.positions.add_fix(receiver, fix_type as u8, [lon.into(), lat.into()], time)?;
        Ok(true)
    }

    fn add_heartbeat(&mut self, frame: &Frame) -> bool {
        if let Some(HEARTBEAT_DATA { mavtype, .. }) = frame.data()
            && matches!(mavtype, MavType::MAV_TYPE_GCS | MavType::MAV_TYPE_ANTENNA_TRACKER)
            && self.navigators.get(&frame.system) == Some(&frame.component)
        {
            self.ashore.insert(frame.system);
        }
        frame.has_checksum_of::<HEARTBEAT_DATA>()
    }
}

impl<'a> Frame<'a> {
    /// `None` unless `bytes` begin with a whole frame.
    fn at(bytes: &'a [u8]) -> Option<Self> {
        let (version, header, [system, component], message, is_signed) = match *bytes {
            [MAV_STX, _, _, system, component, message, ..] => (
                MavlinkVersion::V1,
                consts::v1::HEADER_SIZE,
                [system, component],
                message.into(),
                false,
            ),
            [
                MAV_STX_V2,
                _,
                flags @ (0 | consts::v2::IFLAG_SIGNED),
                _,
                _,
                system,
                component,
                low,
                middle,
                high,
                ..,
            ] => {
                let message = u32::from_le_bytes([low, middle, high, 0]);
                (
                    MavlinkVersion::V2,
                    consts::v2::MIN_HEADER_SIZE,
                    [system, component],
                    message,
                    flags != 0,
                )
            }
            _ => return None,
        };
        let (checked, rest) = bytes[1..].split_at_checked(header + usize::from(bytes[1]))?;
        let signature = if is_signed { consts::v2::SIGNATURE_SIZE } else { 0 };
        Some(Self {
            version,
            system: system.into(),
            component,
            message,
            checked,
            payload: &checked[header..],
            checksum: u16::from_le_bytes(*rest.first_chunk()?),
            length: 1 + checked.len() + consts::CHECKSUM_SIZE + signature,
        })
    }

    fn has_checksum_of<Data: MessageData>(&self) -> bool {
        calculate_crc(self.checked, Data::EXTRA_CRC) == self.checksum
    }

    fn data<Data: MessageData>(&self) -> Option<Data> {
        self.has_checksum_of::<Data>().then(|| Data::deser(self.version, self.payload).ok())?
    }
}

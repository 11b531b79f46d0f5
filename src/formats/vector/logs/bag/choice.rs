//! Which of a bag's topics is the track.

use super::frames::is_map;
use crate::formats::quoted;

const MOST_LISTED: usize = 30;
/// Topics with these words say where a robot should be, not where it is.
const WISHES: [&str; 5] = ["goal", "initial", "setpoint", "target", "origin"];

/// One vehicle's places on one topic, in one frame.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stream {
    pub topic: String,
    /// `None` for longitude and latitude.
    pub frame: Option<String>,
    /// On a topic of transforms, the robot that the body's frame belongs to.
    pub robot: Option<String>,
}

impl Stream {
    pub fn is_in_map_frame(&self) -> bool {
        self.frame.as_deref().is_some_and(is_map)
    }
}

/// Each of `streams` comes with its number of places.
pub fn choose(
    streams: &[(Stream, usize)],
    topic: Option<&str>,
    prefers_degrees: bool,
) -> Result<Vec<Stream>, String> {
    let those = |is_wanted: &dyn Fn(&Stream) -> bool| -> Vec<Stream> {
        streams.iter().map(|(own, _)| own).filter(|own| is_wanted(own)).cloned().collect()
    };
    if let Some(topic) = topic {
        let is_named =
            |own: &Stream| own.topic.trim_start_matches('/') == topic.trim_start_matches('/');
        let in_map_frame = those(&|own| is_named(own) && own.is_in_map_frame());
        let longest =
            streams.iter().filter(|(own, _)| is_named(own)).max_by_key(|(_, count)| count);
        return match longest {
            None => Err(ask(&format!("has no positions on {}", quoted(topic)), streams)),
            Some((longest, _)) if in_map_frame.is_empty() => {
                Ok(those(&|own| is_named(own) && own.frame == longest.frame))
            }
            Some(_) => Ok(in_map_frame),
        };
    }
    let is_measured = |own: &Stream| !WISHES.iter().any(|word| own.topic.contains(word));
    let fixes = those(&|own| own.frame.is_none() && is_measured(own));
    let bodies = those(&|own| own.is_in_map_frame() && own.robot.is_some());
    let poses = those(&|own| own.is_in_map_frame() && is_measured(own));
    let best = match () {
        _ if prefers_degrees && !fixes.is_empty() => fixes,
        _ if !bodies.is_empty() => return Ok(bodies),
        _ if !poses.is_empty() => poses,
        _ => fixes,
    };
    match best.len() {
        0 => Err(ask("has no track in the frame map", streams)),
        1 => Ok(best),
        _ => Err(ask("has several topics that could be the track", streams)),
    }
}

fn ask(problem: &str, streams: &[(Stream, usize)]) -> String {
    let described = |(Stream { topic, frame, .. }, count): &(Stream, usize)| {
        let frame = frame.as_deref().map_or("degrees".into(), quoted);
        format!("{} ({count} in {frame})", quoted(topic))
    };
    // Until the map's transform first comes, a topic's places stay in another frame.
    let is_outdone = |own: &Stream| {
        let mut alike = streams.iter().filter(|(other, _)| other.topic == own.topic);
        !own.is_in_map_frame() && alike.any(|(other, _)| other.is_in_map_frame())
    };
    let useful = streams.iter().filter(|(own, _)| !is_outdone(own));
    let list: Vec<_> = useful.take(MOST_LISTED).map(described).collect();
    match list.is_empty() {
        true => {
            "holds no positions; record /tf and /tf_static, or a topic of poses, odometry or fixes"
                .into()
        }
        false => format!("{problem}; choose one as FILE:/topic, from {}", list.join(", ")),
    }
}

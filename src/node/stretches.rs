//! Says what each part of the route is for, and which the vehicle is on.

use super::active::Active;
use super::{Log, latched};
use crate::Stretch as Kind;
use crate::tracking::course::Course;
use r2r::Publisher;
use r2r::coverage_planner::msg::{Stretch, Stretches};
use r2r::std_msgs::msg::Header;

pub struct Announcer {
    all: Publisher<Stretches>,
    current: Publisher<Stretch>,
    /// The first vehicle's, as last sent.
    own: Vec<Stretch>,
    sent: Option<Stretch>,
    log: Log,
}

impl Announcer {
    pub fn new(node: &mut r2r::Node) -> r2r::Result<Self> {
        let mut announcer = Self {
            all: node.create_publisher("coverage_stretches", latched())?,
            current: node.create_publisher("current_stretch", latched())?,
            own: Vec::new(),
            sent: None,
            log: Log::of(node),
        };
        announcer.follow(None);
        Ok(announcer)
    }

    pub fn publish(&mut self, active: &Active) {
        let courses = [&active.follower.course].into_iter().chain(&active.others);
        let stretches = courses.zip(0..).flat_map(|(course, vehicle)| messages(course, vehicle));
        self.send(Stretches { header: active.path.header.clone(), stretches: stretches.collect() });
    }

    pub fn withdraw(&mut self, header: Header) {
        self.send(Stretches { header, stretches: Vec::new() });
    }

    fn send(&mut self, message: Stretches) {
        self.log.if_unsent("the stretches", self.all.publish(&message));
        self.own = message.stretches.into_iter().filter(|stretch| stretch.vehicle == 0).collect();
    }

    /// Sends the stretch after the pose that the vehicle has `passed`, if that is news.
    pub fn follow(&mut self, passed: Option<usize>) {
        let ahead =
            |passed| self.own.partition_point(|stretch| stretch.last_pose as usize <= passed);
        let current = passed.and_then(|passed| self.own.get(ahead(passed)).or(self.own.last()));
        let current = current.cloned().unwrap_or_default();
        if self.sent.as_ref() != Some(&current) {
            self.log.if_unsent("the current stretch", self.current.publish(&current));
            self.sent = Some(current);
        }
    }
}

fn messages(course: &Course, vehicle: u32) -> impl Iterator<Item = Stretch> + '_ {
    course.runs().map(move |(kind, steps)| {
        let kind = match kind {
            Kind::Lane => Stretch::LANE as u8,
            Kind::Lap => Stretch::LAP as u8,
            Kind::Turn => Stretch::TURN as u8,
            Kind::Transit => Stretch::TRANSIT as u8,
            Kind::CrossLine => Stretch::CROSS_LINE as u8,
        };
        Stretch { kind, vehicle, first_pose: steps.start as u32, last_pose: steps.end as u32 }
    })
}

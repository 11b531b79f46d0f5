//! The topics that show all routes at once.

use super::{Log, latched, markers};
use crate::Stretch as Kind;
use crate::tracking::course::Course;
use r2r::Publisher;
use r2r::coverage_planner::msg::{Schedule, Stretch, Stretches};
use r2r::std_msgs::msg::Header;
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

pub struct Overview {
    markers: Publisher<MarkerArray>,
    vehicles: Publisher<MarkerArray>,
    stretches: Publisher<Stretches>,
    schedules: Publisher<Schedule>,
    log: Log,
}

impl Overview {
    pub fn new(node: &mut r2r::Node) -> r2r::Result<Self> {
        Ok(Self {
            markers: node.create_publisher("coverage_markers", latched())?,
            vehicles: node.create_publisher("vehicle_markers", latched())?,
            stretches: node.create_publisher("coverage_stretches", latched())?,
            schedules: node.create_publisher("coverage_schedule", latched())?,
            log: Log::of(node),
        })
    }

    pub fn draw(&self, markers: &MarkerArray) {
        self.log.if_unsent("the markers", self.markers.publish(markers));
    }

    pub fn has_vehicle_watchers(&self) -> bool {
        self.vehicles.get_inter_process_subscription_count().is_ok_and(|count| count > 0)
    }

    pub fn draw_vehicles(&self, markers: Vec<Marker>) {
        self.log.if_unsent("the vehicles", self.vehicles.publish(&MarkerArray { markers }));
    }

    pub fn clear(&self, header: Header) {
        self.draw(&markers::cleared(header));
    }

    pub fn publish_stretches(&self, header: Header, stretches: Vec<Stretch>) {
        self.log
            .if_unsent("the stretches", self.stretches.publish(&Stretches { header, stretches }));
    }

    pub fn publish_schedule(&self, schedule: &Schedule) {
        self.log.if_unsent("the schedule", self.schedules.publish(schedule));
    }
}

pub fn stretches(course: &Course, vehicle: usize) -> Vec<Stretch> {
    let stretch = |(kind, steps): (Kind, std::ops::Range<usize>)| {
        let kind = match kind {
            Kind::Lane => Stretch::LANE as u8,
            Kind::Lap => Stretch::LAP as u8,
            Kind::Turn => Stretch::TURN as u8,
            Kind::Transit => Stretch::TRANSIT as u8,
            Kind::CrossLine => Stretch::CROSS_LINE as u8,
        };
        Stretch {
            kind,
            vehicle: vehicle as u32,
            first_pose: steps.start as u32,
            last_pose: steps.end as u32,
        }
    };
    course.runs().map(stretch).collect()
}

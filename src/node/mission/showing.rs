//! Publishes what has become of the routes, the coverage and the node's health.

use super::Mission;
use super::vehicle::Vehicle;
use crate::node::markers::Whereabouts;
use crate::node::refusal::code;
use crate::node::status::Faults;
use crate::{Pose, World};
use r2r::std_msgs::msg::Header;

impl Mission {
    pub(super) fn header(&self) -> Header {
        let frame_id = self.lead().map(|active| active.job.frame.clone()).unwrap_or_default();
        Header { stamp: self.clock.now(), frame_id }
    }

    /// Whatever has changed: the stretches, the legs that the gates allow, and progress.
    pub(super) fn show_routes(&mut self) {
        let changed =
            self.vehicles.iter_mut().map(|own| std::mem::take(&mut own.guidance.has_changed));
        if changed.filter(|&has_changed| has_changed).count() > 0 {
            let stretches: Vec<_> =
                self.vehicles.iter().flat_map(|own| own.guidance.stretches.clone()).collect();
            let standing = self.lead().filter(|_| !stretches.is_empty());
            let header = standing.map_or_else(|| self.header(), |lead| lead.path.header.clone());
            if stretches.is_empty() {
                self.overview.clear(header.clone());
            }
            self.overview.publish_stretches(header, stretches);
        }
        self.direct_traffic();
        if self.vehicles.iter().any(|own| own.guidance.is_progress_outdated()) {
            self.publish_progress();
        }
    }

    /// Of the map, or of the job's own free space. Markers are sized by it.
    pub(super) fn metres_across(&self) -> f64 {
        let own = self.lead().and_then(|active| active.job.own_world.as_ref());
        own.or(self.inputs.world().ok().as_ref()).map_or(1.0, |world| world.size.max())
    }

    pub(super) fn show_vehicles(&self) {
        let frame = self.lead().map(|active| active.job.frame.as_str()).or(self.inputs.map_frame());
        let Some(frame) = frame.filter(|_| self.overview.has_vehicle_watchers()) else { return };
        let header = Header { frame_id: frame.into(), ..Header::default() };
        let across = self.metres_across();
        let markers = |(vehicle, own): (usize, &Vehicle)| {
            let last_believed = own.driving.position.map(|at| Pose::new(at.x, at.y));
            let pose =
                self.inputs.pose_in(vehicle, frame, &self.parameters.node).ok().or(last_believed);
            let is_one_of_several = self.vehicles.len() > 1;
            Whereabouts { vehicle, is_one_of_several, pose, guidance: &own.guidance }
                .markers(across, &header)
        };
        self.overview.draw_vehicles(self.vehicles.iter().enumerate().flat_map(markers).collect());
    }

    pub(super) fn publish_progress(&mut self) {
        let record = self.coverage.record();
        let covered = self.lead().map_or(0.0, |active| active.scope.covered_percent(record));
        self.vehicles.iter_mut().for_each(|own| own.guidance.publish_progress(covered));
        self.send_follow_feedback();
    }

    pub(super) fn publish_coverage_and_health(&mut self) {
        let (world, frame) = (self.inputs.world(), self.inputs.map_frame());
        let job = self.lead().map(|active| active.job.clone());
        let route_frame = job.as_ref().map(|job| job.frame.as_str());
        let expected = Some(self.in_service()).filter(|some| !some.is_empty() && self.is_tracked());
        let pose = expected.unwrap_or(vec![0]).into_iter().find_map(|vehicle| {
            let frame = route_frame.or(frame).unwrap_or("map");
            self.inputs.pose_in(vehicle, frame, &self.parameters.node).err()
        });
        let over_the_floor = |mut world: World| {
            let job = job.as_ref().filter(|_| route_frame == frame);
            world.depths = job.and_then(|job| job.depths.clone());
            world
        };
        let settings =
            self.sensor().map_or(&self.parameters.planning, |(settings, _)| settings).clone();
        self.coverage.flush(world.clone().ok().map(over_the_floor).zip(frame), settings);
        // A route on a goal's own polygons needs no map.
        let map = world.err().filter(|fault| route_frame.is_none() || fault.code != code!(NO_MAP));
        let faults = Faults { map, pose, separation: self.gates.fault.clone() };
        self.status.publish_health(faults, self.foremost(), &self.coverage);
    }
}

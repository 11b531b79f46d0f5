//! The settings that only the node has.

use crate::settings::{Declaration, Range, SettingType, Table, Value, choice, declare_settings};

/// These decide what the node subscribes to or loads.
pub const START_UP_ONLY: [&str; 3] = ["pose_source", "state_file", "use_sim_time"];

choice! {
    /// Where the vehicle's pose comes from.
    PoseSource {
        /// geometry_msgs/PoseStamped on `pose`.
        Pose = "pose",
        /// geometry_msgs/PoseWithCovarianceStamped on `pose`, as AMCL publishes.
        PoseWithCovariance = "pose_with_covariance",
        /// nav_msgs/Odometry on `pose`.
        Odometry = "odometry",
        /// The transform from the map's frame to `robot_frame`.
        Tf = "tf",
    }
}

choice! {
    /// What the cells on `map` mean.
    MapType {
        /// The chance of being occupied.
        Occupancy = "occupancy",
        /// A Nav2 costmap, already inflated by the vehicle's size.
        Costmap = "costmap",
    }
}

declare_settings! {
    /// The settings that only the node has.
    pub struct NodeSettings {
        /// A costmap is already inflated: cells from 99 are blocked, and only a goal can add clearance.
        map_type: MapType = MapType::Occupancy, "", Range::ANY;
        /// The message type on the pose topic, or tf. Set only at start-up.
        pose_source: PoseSource = PoseSource::Pose, "", Range::ANY;
        /// The vehicle's frame, for the tf pose source.
        robot_frame: String = "base_link".into(), "", Range::ANY;
        /// An older pose or transform is stale; auto is 10 s, or never for AMCL, which is silent at rest.
        pose_timeout: Option<f64> = None, "s", Range::new(1e-3, 1e9);
        /// The distance between poses of a path; auto is a map cell, and at least an eighth of the radius.
        pose_spacing: Option<f64> = None, "m", Range::new(1e-6, 1e9);
        /// A leg never doubles back nearer to itself than this; auto is the radius, and at least 1.5 m.
        leg_separation: Option<f64> = None, "m", Range::new(1e-3, 1e9);
        /// The next leg is sent this near the end of the last; auto is a quarter radius, and at least 0.3 m.
        leg_tolerance: Option<f64> = None, "m", Range::new(1e-3, 1e9);
        /// A longer step between poses is a localisation jump; auto is the radius, and at least 0.5 m.
        jump_distance: Option<f64> = None, "m", Range::new(1e-3, 1e9);
        /// A vehicle farther than this from its leg has strayed; auto is two radii, and at least 1 m.
        stray_distance: Option<f64> = None, "m", Range::new(1e-3, 1e9);
        /// Replan what is left when the route is blocked or the vehicle strays.
        auto_replan: bool = false, "", Range::ANY;
        /// Keeps coverage across restarts, if not empty. Set only at start-up.
        state_file: String = String::new(), "", Range::ANY;
        /// How long a finished goal's result can still be fetched.
        result_timeout: f64 = 60.0, "s", Range::new(0.1, 1e6);
        /// Follow the /clock topic. Set only at start-up.
        use_sim_time: bool = false, "", Range::ANY;
    }
}

impl NodeSettings {
    pub fn pose_timeout(&self) -> f64 {
        self.pose_timeout.unwrap_or(if self.pose_source == PoseSource::PoseWithCovariance {
            f64::INFINITY
        } else {
            10.0
        })
    }

    pub fn pose_spacing(&self, radius: f64, cell: Option<f64>) -> f64 {
        self.pose_spacing.unwrap_or(cell.unwrap_or(0.0).max(radius / 8.0))
    }

    pub fn leg_separation(&self, radius: f64) -> f64 {
        self.leg_separation.unwrap_or(radius.max(1.5))
    }

    pub fn leg_tolerance(&self, radius: f64) -> f64 {
        self.leg_tolerance.unwrap_or((radius / 4.0).max(0.3))
    }

    pub fn jump_distance(&self, radius: f64) -> f64 {
        // The ceiling bounds the time that painting one step can take.
        self.jump_distance.unwrap_or(radius.max(0.5)).min(1e3 * radius)
    }

    pub fn stray_distance(&self, radius: f64) -> f64 {
        self.stray_distance.unwrap_or((2.0 * radius).max(1.0))
    }
}

//! The ROS 2 node.

fn main() -> std::process::ExitCode {
    coverage_planner::node::run()
}

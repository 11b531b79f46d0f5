# Merge this into Nav2's parameters. The lists name Nav2's stock plugins first; keep your own there.
# With two checkers of a kind, a behaviour tree's FollowPath must name its own: see
# docs/tutorials/floor-robot.md.
controller_server:
  ros__parameters:
    controller_plugins: [FollowPath, CoverageFollowPath]
    goal_checker_plugins: [general_goal_checker, coverage_goal_checker]
    progress_checker_plugins: [progress_checker, coverage_progress_checker]

    CoverageFollowPath:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      desired_linear_vel: 0.4
      # A corner is cut by about a third of this.
      lookahead_dist: 0.15
      use_velocity_scaled_lookahead_dist: false
      approach_velocity_scaling_dist: 0.2
      min_approach_linear_velocity: 0.08
      use_rotate_to_heading: true
      rotate_to_heading_min_angle: 0.6
      rotate_to_heading_angular_vel: 1.5
      regulated_linear_scaling_min_speed: 0.15
      # The route runs along walls on purpose, so their cost is no reason to slow down.
      use_cost_regulated_linear_velocity_scaling: false
      max_robot_pose_search_dist: 1.0

    coverage_goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      # Under the lookahead, or the controller turns on the spot before it has arrived.
      xy_goal_tolerance: 0.05
      # The next leg sets the heading.
      yaw_goal_tolerance: 6.3
      stateful: true

    coverage_progress_checker:
      plugin: nav2_controller::SimpleProgressChecker
      # Short legs in a corner keep the robot within Nav2's stock half metre for a long time.
      required_movement_radius: 0.1
      movement_time_allowance: 10.0

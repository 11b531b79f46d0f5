<?xml version="1.0"?>
<!-- The planner, for use beside a vehicle's stack. -->
<launch>
  <arg name="namespace" default="" description="The node's namespace"/>
  <arg name="params_file" default="$(find-pkg-share coverage_planner)/config/coverage_planner.yaml"
       description="The node's parameters"/>
  <arg name="map_topic" default="map" description="The nav_msgs/OccupancyGrid to plan on"/>
  <arg name="pose_topic" default="pose" description="The vehicle's pose"/>
  <arg name="path_topic" default="coverage_path" description="Where the route is published"/>
  <arg name="leg_topic" default="coverage_leg" description="Where the leg to follow is published"/>
  <arg name="mask_topic" default="keepout_mask" description="A Nav2 keep-out mask, if there is one"/>
  <arg name="obstacles_topic" default="obstacles" description="A costmap of things that pass, if there is one"/>
  <arg name="point_topic" default="clicked_point" description="The corners that are drawn in RViz"/>
  <arg name="use_sim_time" default="false" description="Follow the /clock topic"/>
  <arg name="rviz" default="false" description="Also start RViz"/>

  <group>
    <push-ros-namespace namespace="$(var namespace)"/>
    <set_remap from="map" to="$(var map_topic)"/>
    <set_remap from="pose" to="$(var pose_topic)"/>
    <set_remap from="coverage_path" to="$(var path_topic)"/>
    <set_remap from="coverage_leg" to="$(var leg_topic)"/>
    <set_remap from="keepout_mask" to="$(var mask_topic)"/>
    <set_remap from="obstacles" to="$(var obstacles_topic)"/>
    <set_remap from="clicked_point" to="$(var point_topic)"/>

    <node pkg="coverage_planner" exec="coverage_planner_node" name="coverage_planner" output="screen">
      <!-- By default glibc keeps what each thread has freed, and memory creeps up. -->
      <env name="MALLOC_ARENA_MAX" value="1"/>
      <env name="MALLOC_MMAP_THRESHOLD_" value="131072"/>
      <param from="$(var params_file)"/>
      <param name="use_sim_time" value="$(var use_sim_time)"/>
    </node>

    <node if="$(var rviz)" pkg="rviz2" exec="rviz2" name="coverage_rviz"
          args="-d $(find-pkg-share coverage_planner)/config/coverage_planner.rviz">
      <param name="use_sim_time" value="$(var use_sim_time)"/>
    </node>
  </group>
</launch>

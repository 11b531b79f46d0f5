<?xml version="1.0"?>
<!-- The planner with an example harbour and a vehicle that follows the route. -->
<launch>
  <arg name="rviz" default="false" description="Also start RViz"/>
  <arg name="send_goal" default="true" description="Ask for a route at once"/>
  <let name="share" value="$(find-pkg-share coverage_planner)"/>

  <include file="$(var share)/launch/coverage_planner.launch.xml">
    <arg name="params_file" value="$(var share)/config/demo.yaml"/>
    <arg name="rviz" value="$(var rviz)"/>
  </include>
  <node pkg="coverage_planner" exec="demo_map.py">
    <param name="yaml_filename" value="$(var share)/maps/harbour.yaml"/>
  </node>
  <node pkg="coverage_planner" exec="demo_vehicle.py"/>
  <node if="$(var send_goal)" pkg="coverage_planner" exec="mission_manager.py" output="screen"/>
</launch>

# One vehicle's route.
nav_msgs/Path path
Waypoint[] waypoints
Leg[] legs
Metrics metrics

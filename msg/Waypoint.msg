# A corner of a route. Directions are radians anticlockwise from the x axis.
float64 x
float64 y
float64 yaw  # the course to the next waypoint
float64 heading  # the direction to steer, which differs from yaw in a current
float64 time  # s from the start
float64 speed  # m/s over the ground to the next waypoint

# A closed ring, in either direction. The first point need not be repeated, and z is ignored.
geometry_msgs/Point[] points

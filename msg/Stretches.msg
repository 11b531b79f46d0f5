# All of each vehicle's path, in order. The header is that of the path on coverage_path.
std_msgs/Header header
Stretch[] stretches

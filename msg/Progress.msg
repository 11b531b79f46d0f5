# How far the vehicle has got.
uint8 IDLE=0  # no route, or it was stopped
uint8 FOLLOWING=1
uint8 FINISHED=2
uint8 BLOCKED=3  # the route was withdrawn, and the message says why
uint8 STRAYED=4  # the vehicle is farther from its leg than stray_distance
uint8 PAUSED=5  # the leg is empty until a fresh pose comes, or the way just ahead is mended
uint8 STALLED=6  # no progress for stall_timeout, or the controller gave up

std_msgs/Header header
uint8 state
string message
# The leg being followed, counted from 0, and how many the route has.
uint32 leg
uint32 legs
float64 remaining_length  # m
# Really seen by the vehicle, of what the latest route could cover.
float64 covered_percent

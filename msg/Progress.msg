# How far the vehicle has got.
uint8 IDLE=0  # no route, or it was stopped
uint8 FOLLOWING=1
uint8 FINISHED=2  # it has no more to drive
uint8 BLOCKED=3  # the route was withdrawn, and the message says why
uint8 STRAYED=4  # the vehicle is farther from its leg than stray_distance
uint8 PAUSED=5  # the leg is empty for now: for the pause service, a pose, a repair, its time or another vehicle
uint8 STALLED=6  # no progress for stall_timeout, or the controller gave up
uint8 RECHARGING=7  # a trip is done, and the next waits for the next_trip service
uint8 RETIRED=8  # it is out of its fleet, and the others have its work
uint8 PLANNING=9  # what is left is being worked out, or its next route is being made
uint8 WAITING=10  # for something that is in the way to pass, or for the others to finish the round

std_msgs/Header header
uint8 state
string message
# The leg being followed, counted from 0, and how many the route has.
uint32 leg
uint32 legs
float64 remaining_length  # m
# Really seen by all vehicles, of all that the job could cover.
float64 covered_percent

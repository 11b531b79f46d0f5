# A part of the area that was left unseen, and why.
uint8 SLIVERS=0  # narrower than sliver_width, or a mere crumb
uint8 GIVEN_UP=1  # at or behind a spot where the vehicle stalled or the controller gave up
uint8 BLOCKED=2  # the latest map has no safe way to see it
uint8 NOT_REACHED=3  # the target was met, or the rounds, the time or the goal ended first

uint8 reason
string message
geometry_msgs/Point position  # a point in it
float64 area  # m2

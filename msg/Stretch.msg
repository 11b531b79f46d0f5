# A part of a vehicle's path and what it is for, so that a blade or a sonar can be switched.
uint8 NONE=0  # on current_stretch only: the vehicle has no leg to drive
uint8 LANE=1
uint8 LAP=2
uint8 TURN=3  # the coverage counts on what it sees
uint8 TRANSIT=4  # the coverage target is still met with the sensor off on all of these
uint8 CROSS_LINE=5  # crosses the lanes, so that their soundings can be checked

uint8 kind
uint32 vehicle
# Indices into the poses of that vehicle's path. Each stretch begins where the one before it ends.
uint32 first_pose
uint32 last_pose

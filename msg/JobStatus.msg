# The job as a whole. Progress has the state of each vehicle.
uint8 NO_JOB=0
uint8 UNDER_WAY=1
uint8 AUDITING=2  # the routes have been driven, and what is left is being worked out
uint8 INTERRUPTED=3  # it was stopped, or ended short, or the node has restarted: call continue_job
uint8 DONE=4

std_msgs/Header header
uint8 state
# What it is doing or waiting for, or how it ended.
string message
# The pause service holds every vehicle.
bool paused
# drive_preview has a route to drive.
bool has_preview
# How often it has gone back for gaps.
uint16 round
# Really seen, of all that the job could cover, and of each of its goal's areas in their order.
float64 covered_percent
float64[] area_percents
# The page that was written when it ended, if report_folder is set.
string report

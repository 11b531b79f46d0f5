# Who drives each route of the latest goal's result, and when.
std_msgs/Header header
# In the order of that result's routes.
Trip[] routes
# With a separation: the least that vehicles under way keep, in m, and the s by which any may run
# late before it could be lost. Each is infinite where there is no limit.
float64 least_separation
float64 lateness

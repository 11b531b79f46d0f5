# One of a plan's routes.
uint32 vehicle  # the N of its topics
uint32 trip  # counted from 1
float64 launch  # s into the plan
float64 duration  # s

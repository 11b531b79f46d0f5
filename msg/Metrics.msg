# Measured on the returned route.
float64 length  # m
float64 duration  # s
float64 turns  # total heading change / 180 degrees
float64 missed_percent  # of the coverable area
float64 uar_percent  # of the whole area, coverable or not
float64 alop  # length x sensor radius / covered area
float64 covered_area  # m2
float64 coverable_area  # m2
float64 unreachable_area  # m2
float64 least_clearance  # m
float64 detection_probability  # from 0 to 1
float64 planning_time  # s

behavior_name=goto_list
# coverage-planner format 1: plan goto_l10, vehicle 0, part 1 of 1
<start:b_arg>
b_arg: start_when(enum) 0
b_arg: num_legs_to_run(nodim) -2
b_arg: initial_wpt(enum) 0
b_arg: list_stop_when(enum) 7
b_arg: list_when_wpt_dist(m) 60
b_arg: num_waypoints(nodim) 5
<end:b_arg>
<start:waypoints>
554.2151 6000.1077
556.8230 6000.2688
556.8237 6000.8073
554.4034 6000.8078
554.2151 6000.1077
<end:waypoints>

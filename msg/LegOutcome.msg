# What the controller made of a leg.
uint8 REACHED=0  # it is at the leg's end, by its own tolerance
uint8 GAVE_UP=1  # something is in the way, or it made no progress
uint8 UNUSABLE=2  # it would take no other leg either: it is absent, or set up wrongly

# The header.stamp of that message on coverage_leg.
builtin_interfaces/Time leg_stamp
uint8 outcome
string message

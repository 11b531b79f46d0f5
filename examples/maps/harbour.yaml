# An imaginary harbour, 1200 x 800 m, with docks, piers, a breakwater and two islands.
image: harbour.pgm
mode: trinary
resolution: 4.0
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196

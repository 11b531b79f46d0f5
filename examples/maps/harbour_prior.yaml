# Two likely spots in the example harbour.
image: harbour_prior.pgm
mode: raw
resolution: 20.0
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196

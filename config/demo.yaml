# A survey boat in the example harbour.
/**:
  ros__parameters:
    sensor_radius: 25.0
    clearance: 8.0
    speed: 2.0

# A polygon with holes. geometry_msgs/Polygon is float32, which is too coarse for UTM coordinates.
geometry_msgs/Point[] outline
Ring[] holes

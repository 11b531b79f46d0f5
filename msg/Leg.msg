# A stretch that a path follower cannot short-cut, as indices into its route's path.poses.
uint32 first_pose
uint32 last_pose

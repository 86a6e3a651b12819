// The sorted list, one entry per instance of the draw.
layout(location = 0) in uvec4 a_ball;
layout(location = 1) in uvec4 a_facts;
layout(location = 2) in uvec4 a_poses;

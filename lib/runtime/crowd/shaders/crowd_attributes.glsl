// The sorted list, one entry per instance of the draw.
layout(location = 12) in uvec4 a_ball;
layout(location = 13) in uvec4 a_moment;

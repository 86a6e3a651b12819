// From the control stage to the evaluation stage, once a patch.
vec4 centre_offset; // w: the bitangent's sign
vec4 densities;
uvec4 numbers; // the patch's in the asset, its instance's, its edge flags, its first band texel

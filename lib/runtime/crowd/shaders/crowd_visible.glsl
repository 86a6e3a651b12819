// An instance in view, as crowd.h lays it out. Both passes read these same bits.
struct Visible {
    vec4 ball; // the bounding sphere of the posed cage, in the crowd's coordinates
    uint instance, flags;
    float size, top_factor;
    int slot; // within the batch
};

Visible visible_from(uvec4 ball, uvec4 facts, int slot) {
    return Visible(uintBitsToFloat(ball), facts.x, facts.y, uintBitsToFloat(facts.z),
                   uintBitsToFloat(facts.w), slot);
}

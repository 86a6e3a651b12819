// An instance in view, as the sort wrote it. Both passes read these same bits.
struct Visible {
    vec4 ball; // around the posed cage, in the crowd's coordinates
    uint instance;
    int pose;
    float blend, size;
    int slot; // within the batch
};

Visible visible_from(uvec4 ball, uvec4 moment, int slot) {
    return Visible(uintBitsToFloat(ball), moment.x, int(moment.y), uintBitsToFloat(moment.z),
                   uintBitsToFloat(moment.w), slot);
}

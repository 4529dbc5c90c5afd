// What the sweeps by stages share. A thread takes a variable, and a launch takes a stage: variables that have
// no constraint in common. So a sweep is the paper's sequential one, in the order of the stages.
//
// Variables stand at *places*, stage after stage. The edges of 32 consecutive places are interleaved, so that
// a warp reads them together: edge r of a place is at `first_edge(tiles, place) + r * WARP`.
//
// Python defines SURVEY, SQUARED and REINFORCED, as in `portfolio.engines.Messages`.

struct Place {
    int variable;
    int positives;  // Its first so many edges are positive literals.
    int degree;
};

__device__ inline i64 first_edge(const i64 *tiles, int place) { return tiles[place / WARP] + place % WARP; }

// From the occurrence lists of `kernels.passing.blocks`, fill in the places and the constraint of each edge.
KERNEL lay_out(
    const int *order, const i64 *offsets, const int *lists, const i64 *tiles, Place *places, int *constraints,
    int count
) {
    FOR_EACH(place, 0, count) {
        int variable = order[place];
        const i64 *own = offsets + 2 * variable;
        int degree = (int)(own[2] - own[0]);
        places[place] = Place{variable, (int)(own[1] - own[0]), degree};
        i64 edge = first_edge(tiles, place);
        for (int r = 0; r < degree; r++, edge += WARP) constraints[edge] = lists[own[0] + r];
    }
}

// The weight of the sample in each message,
__device__ inline float noise_of(const State *state) {
    return (REINFORCED ? (float)REINFORCED_NOISE : 1) * (float)state->gamma;
}

// and the factor on the odds against a variable's likeliest value.
__device__ inline float doubt_of(const State *state) {
    return REINFORCED ? fmaxf(1 - (float)state->gamma, 1e-5f) : 1;
}

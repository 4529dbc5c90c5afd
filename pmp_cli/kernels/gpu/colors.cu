// Perturbed BP and SP on not-equal constraints, by stages. The equations are those of sweeps/colors.pxi.
//
// A vertex sends ν(c): for SP the probability of being forced to color c, for BP that of having it. The two
// ends of an edge take turns, so one slot holds both messages. For BP it holds 1 − ν(c), summed from the other
// colors, which keeps tiny odds exact.
//
// A vertex has a weight for each color (BP), or for each set of colors (SP): the probability that all of the
// set is free. The equations are homogeneous in the weights, so those may be rescaled. Every loop over colors
// or sets is unrolled, which keeps the arrays in registers.

constexpr int WEIGHTS = SURVEY ? 1 << (SURVEY * COLORS) : COLORS;
constexpr float LEAST_FACTOR = SURVEY ? 1e-7f : 1e-17f;
constexpr int SAFE_FACTORS = SURVEY ? 4 : 2;  // So many of those do not underflow.

struct alignas(16) Slot {
    float of[(COLORS + 3) / 4 * 4];
};

#define UNROLLED(i, count) _Pragma("unroll") for (int i = 0; i < (count); i++)
// The sets whose highest color is this one. With a bound that depends on an outer loop, it would not unroll.
#define SETS_UP_TO(set, color) UNROLLED(set, WEIGHTS) if (set >> (color) == 1)

// Where the weight of one color lies,
__device__ inline int single(int color) { return SURVEY ? 1 << color : color; }

// and the colors that a weight stands for.
__device__ inline u32 colors_of(int index) { return SURVEY ? index : 1u << index; }

// For each weight, the probability that this neighbor leaves its colors free.
__device__ inline void factors_of(const Slot &heard, float *factors) {
#if SURVEY
    factors[0] = 1;
    UNROLLED(color, COLORS) {
        SETS_UP_TO(set, color) factors[set] = factors[set - single(color)] - heard.of[color];
    }
    UNROLLED(set, WEIGHTS) factors[set] = fmaxf(factors[set], LEAST_FACTOR);
#else
    UNROLLED(color, COLORS) factors[color] = heard.of[color];
#endif
}

// The weights of single colors become beliefs.
__device__ inline void rescale(float *weights) {
    float total = 1e-37f;
    UNROLLED(color, COLORS) total += weights[single(color)];
    float scale = 1 / total;
    UNROLLED(i, WEIGHTS) weights[i] *= scale;
}

// The message without what `heard` has added, in a slot's form. Return its normalizer.
__device__ inline float cavity(const float *weights, const Slot &heard, Slot &reply) {
    float terms[WEIGHTS], total = 0;
    factors_of(heard, terms);
    UNROLLED(i, WEIGHTS) terms[i] = weights[i] / terms[i];
#if SURVEY
    // By inclusion–exclusion, P(only c is free) is the signed sum over the sets that have c, and P(some color
    // is free) that over all sets. Folding one color away at a time gives them all.
    UNROLLED(set, WEIGHTS) terms[set] = __popc(set) % 2 ? terms[set] : -terms[set];
    UNROLLED(step, COLORS) {
        int color = COLORS - 1 - step;
        float only = 0;
        SETS_UP_TO(set, color) only += terms[set], terms[set - single(color)] += terms[set];
        total += reply.of[color] = fmaxf(only, 0);
    }
    return fmaxf(total, terms[0]);
#else
    UNROLLED(color, COLORS) reply.of[color] = total, total += terms[color];
    float later = 0;
    UNROLLED(step, COLORS) reply.of[COLORS - 1 - step] += later, later += terms[COLORS - 1 - step];
    return total;
#endif
}

// To raise the weight of the likeliest color is the same as to hear a message that forces it.
__device__ inline void reinforce(float *weights, float doubt) {
    float most = 0;
    UNROLLED(color, COLORS) most = fmaxf(most, weights[single(color)]);
    UNROLLED(color, COLORS) if (weights[single(color)] == most) weights[single(color)] /= doubt;
}

// The last possible color whose part of the range begins at or below this fraction of it.
__device__ inline int draw(const float *weights, float fraction) {
    float odds[COLORS], total = 0;
    UNROLLED(color, COLORS) {
        float belief = weights[single(color)];
        total += odds[color] = SQUARED ? belief * belief : belief;
    }
    float left = fraction * total;
    int drawn = 0;
    UNROLLED(color, COLORS) {
        if (odds[color] > 0 && left >= 0) drawn = color;
        left -= odds[color];
    }
    return drawn;
}

// `lists` has a bit for each color that the vertex at a place may take.
KERNEL update_stage(
    State *state, const Place *places, const i64 *tiles, const int *constraints, u8 *sample, Slot *slots,
    const u32 *lists, int first, int last
) {
    if (state->solved) return;
    float noise = noise_of(state), doubt = doubt_of(state);
    u64 squares = 0;
    FOR_EACH(place, first, last) {
        Place own = places[place];
        const int *edges = constraints + first_edge(tiles, place);
        u32 list = lists[place];

        float weights[WEIGHTS], factors[WEIGHTS];
        UNROLLED(i, WEIGHTS) weights[i] = colors_of(i) && !(colors_of(i) & ~list);
        for (int r = 0; r < own.degree; r++) {
            Slot heard = slots[edges[r * WARP]];
            factors_of(heard, factors);
            UNROLLED(i, WEIGHTS) weights[i] *= factors[i];
            if (r % SAFE_FACTORS == SAFE_FACTORS - 1) rescale(weights);
        }
        // Where contradictions have worn every weight down to nothing, any color of the list will do.
        UNROLLED(color, COLORS) weights[single(color)] += list >> color & 1 ? 1e-36f : 0;
        if (REINFORCED) reinforce(weights, doubt);
        rescale(weights);

        int drawn = sample[own.variable] = draw(weights, uniform(state->key, own.variable));
        float square = 0;
        UNROLLED(color, COLORS) square += weights[single(color)] * weights[single(color)];
        squares += in_units(square);

        for (int r = 0; r < own.degree; r++) {
            Slot *slot = slots + edges[r * WARP];
            Slot heard = *slot, reply = {};
            float scale = (1 - noise) / (cavity(weights, heard, reply) + 1e-37f);
            UNROLLED(color, COLORS) {
                float sent = reply.of[color] * scale + ((color == drawn) == SURVEY ? noise : 0);
                reply.of[color] = SURVEY ? sent : fmaxf(sent, LEAST_FACTOR);
            }
            *slot = reply;
        }
    }
    add_up(&state->squares, squares);
}

KERNEL randomize(const State *state, Slot *slots, int edges) {
    FOR_EACH(edge, 0, edges) {
        Slot slot = {};
        float total = 0;
        u64 first = (u64)edge * COLORS;
        UNROLLED(color, COLORS) total += slot.of[color] = uniform(~state->key, first + color) + 1e-3f;
        UNROLLED(color, COLORS) slot.of[color] = SURVEY ? slot.of[color] / total : 1 - slot.of[color] / total;
        slots[edge] = slot;
    }
}

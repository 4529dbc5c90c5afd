// What all sweeps on a GPU share: their state, random numbers, the check of the sample, and the end of a sweep.
//
// Python queues many sweeps at once, and reads the state only after the last. So γ is steered here, and every
// kernel of a sweep returns at once if an earlier sweep has sampled a solution. Every sum across threads is a
// sum of integers, which does not depend on their order, and so a seed repeats.
//
// Python defines THREADS (of a block), MOST_SWEEPS, PROBED, COLORS (0 for clauses) and LENGTH (that of every
// constraint, or 0 if they differ).

typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned int u32;
typedef unsigned long long u64;
typedef long long i64;

#define KERNEL extern "C" __global__ void
#define FOR_EACH(i, first, last) \
    for (int i = (first) + blockIdx.x * THREADS + threadIdx.x; i < (last); i += gridDim.x * THREADS)

constexpr int WARP = 32;
constexpr float SQUARES_UNIT = 1 << 24;

struct Record {
    double gamma, polarization;
    u64 violated;
};

// `STATE` in passing/gpu/sweeps.py has the same fields.
struct State {
    Pace pace;
    double gamma;     // Of the sweep under way.
    u64 key;          // Of its random numbers.
    u64 squares;      // Its Σ belief² so far.
    u64 violated[2];  // Among the first PROBED constraints, and among the others.
    u64 steered;      // Whether `pace` chooses each γ. If not, Python has put them in `records`.
    u64 counted;      // Whether all violations are wanted, rather than whether there is one.
    u64 solved;
    u64 done;
    Record records[MOST_SWEEPS + 1];
};

// A number from 0 up to 1 for each item, by the mixing function of SplitMix64.
__device__ inline float uniform(u64 key, u64 item) {
    u64 z = key + (item + 1) * 0x9E3779B97F4A7C15ULL;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL;
    return (u32)(z >> 40) * (1.0f / (1 << 24));
}

// Add every thread's part to the total, with one atomic addition a block. All its threads must call this.
__device__ inline void add_up(u64 *total, u64 part) {
    __shared__ u64 by_warp[THREADS / WARP];
    for (int distance = WARP / 2; distance > 0; distance /= 2) part += __shfl_down_sync(~0u, part, distance);
    if (threadIdx.x % WARP == 0) by_warp[threadIdx.x / WARP] = part;
    __syncthreads();
    if (threadIdx.x == 0) {
        for (int warp = 1; warp < THREADS / WARP; warp++) part += by_warp[warp];
        if (part) atomicAdd(total, part);
    }
}

__device__ inline u32 in_units(float squares) { return (u32)(squares * SQUARES_UNIT); }

__device__ inline i64 start_of(const i64 *starts, int constraint) {
    return LENGTH ? (i64)constraint * LENGTH : starts[constraint];
}

// `scopes` has the two ends of each edge, or the literals of each clause.
__device__ inline bool violates(const i64 *starts, const int *scopes, const u8 *sample, int constraint) {
    i64 first = start_of(starts, constraint);
#if COLORS
    return sample[scopes[first]] == sample[scopes[first + 1]];
#else
    for (i64 at = first, end = start_of(starts, constraint + 1); at < end; at++) {
        int literal = scopes[at];
        if (sample[abs(literal) - 1] == (literal > 0)) return false;
    }
    return true;
#endif
}

// Part 0 looks at a few constraints. That nearly always shows a violation, which spares part 1 the others.
KERNEL count_violated(
    State *state, const i64 *starts, const int *scopes, const u8 *sample, int constraints, int part
) {
    if (state->solved || (part == 1 && state->violated[0] && !state->counted)) return;
    int probed = constraints < PROBED ? constraints : PROBED;
    u64 count = 0;
    FOR_EACH(constraint, part ? probed : 0, part ? constraints : probed) {
        count += violates(starts, scopes, sample, constraint);
    }
    add_up(&state->violated[part], count);
}

KERNEL end_sweep(State *state, int variables) {
    if (threadIdx.x != 0 || state->solved) return;
    Record *record = state->records + state->done++;
    record->gamma = state->gamma;
    record->polarization = state->squares / (double)SQUARES_UNIT / variables;
    record->violated = state->violated[0] + state->violated[1];
    state->solved = record->violated == 0;
    state->squares = state->violated[0] = state->violated[1] = 0;
    state->key += 0xD1B54A32D192ED03ULL;
    if (state->steered) steer(&state->pace, record->polarization);
    state->gamma = state->steered ? state->pace.gamma : record[1].gamma;
}

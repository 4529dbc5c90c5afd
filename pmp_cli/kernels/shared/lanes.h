/* One Metropolis sweep over 16 replicas at once, one in each lane of 16 bits.

   A variable is 0 or -1 in each lane, so that it masks a coupling. Some replica flips at almost every visit, so
   the field is summed anew each time, and there is no branch. */
#include <stdint.h>

#define REPLICAS 16
#ifdef __AVX2__
#define PART 16
#else
#define PART 8
#endif
typedef int16_t lanes __attribute__((vector_size(2 * PART), aligned(2)));
typedef int32_t pairs __attribute__((vector_size(2 * PART)));

/* An edge is its neighbor, and its coupling in both halves of a word. A flip is taken if it costs less than its
   limit. */
static inline void sweep_lanes(int16_t *values, const int16_t *biases, const int64_t *offsets,
                               const int32_t *edges, const int16_t *limits, int64_t first, int64_t end) {
    for (int64_t v = first; v < end; v++, limits += REPLICAS) {
        lanes field[REPLICAS / PART];
        for (int part = 0; part < REPLICAS / PART; part++) field[part] = (lanes){0} + biases[v];
#pragma GCC unroll 4
        for (int64_t at = offsets[v]; at < offsets[v + 1]; at++) {
            const lanes *other = (const lanes *)(values + REPLICAS * (int64_t)edges[2 * at]);
            lanes coupling = (lanes)((pairs){0} + edges[2 * at + 1]);
            for (int part = 0; part < REPLICAS / PART; part++) field[part] += other[part] & coupling;
        }
        lanes *own = (lanes *)(values + REPLICAS * v);
        for (int part = 0; part < REPLICAS / PART; part++) {
            lanes cost = (field[part] ^ own[part]) - own[part];
            own[part] ^= cost < ((const lanes *)limits)[part];
        }
    }
}

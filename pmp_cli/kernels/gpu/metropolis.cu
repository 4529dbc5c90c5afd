// Metropolis sweeps on fields and couplings, as in kernels/pairwise/metropolis.pyx. The variables of a stage
// share no coupling, so a thread can take each. `heat` is the temperature, and what it loses in a sweep.

KERNEL offer_flips(const int *order, const i64 *offsets, const int *edges, const int *biases, u8 *values,
                   const u64 *key, const float *heat, int first, int last) {
    FOR_EACH(place, first, last) {
        int variable = order[place], field = biases[variable];
        for (i64 at = offsets[variable]; at < offsets[variable + 1]; at++)
            field += edges[2 * at + 1] * values[edges[2 * at]];
        float cost = values[variable] ? -field : field;
        if (cost < -heat[0] * logf(1 - uniform(*key, variable))) values[variable] ^= 1;
    }
}

KERNEL cool(u64 *key, float *heat) {
    FOR_EACH(only, 0, 1) {
        *key = *key * 6364136223846793005ULL + 1442695040888963407ULL;
        heat[0] -= heat[1];
    }
}

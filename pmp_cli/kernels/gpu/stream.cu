// Reinforced SP, clause by clause. A thread takes a clause, and reads the formula's own array of literals.
//
// An edge stores its warning, −log₂ w, in 16 bits, where w is the probability that its clause sends none. Two
// tables have an entry for each literal ℓ, at `variables + ℓ`:
//
//   sums     The sum of its warnings.
//   ratios   log₂(O / (S(1 − O))), where S = Π w over its clauses and O = Π w over those of its negation.
//
// A sweep has ROUNDS rounds. Each updates a part of the clauses, which read `ratios` and add to `sums`, and
// then all the variables, which renew `ratios`. The first HELD literals of a clause stay in registers, and
// Python defines TILE, the number of consecutive clauses that go to one round.

constexpr float WARNING_UNIT = 4096;

// 1 / u, where u is the probability that the other clauses force the literal to be false. The bound keeps the
// product of two finite, and an infinite product of more is right to send no warning.
__device__ inline float inverse_falsity(float ratio, int warning) {
    return 1 + exp2f(fminf(ratio - warning / WARNING_UNIT, 60));
}

// A clause warns a variable if all its other literals are forced to be false.
__device__ inline void warn(float others_false, int before, u16 *warning, u32 *sum) {
    int now = (int)fminf(-log2f(fmaxf(1 - others_false, 1e-7f)) * WARNING_UNIT + 0.5f, 65535);
    if (now != before) {
        *warning = now;
        atomicAdd(sum, (u32)(now - before));
    }
}

KERNEL update_clauses(
    const State *state, const i64 *starts, const int *literals, u16 *warnings, const float *ratios, u32 *sums,
    int variables, int clauses, int round
) {
    if (state->solved) return;
    ratios += variables, sums += variables;
    FOR_EACH(i, 0, clauses / ROUNDS + TILE) {
        int clause = (i / TILE * ROUNDS + round) * TILE + i % TILE;
        if (clause >= clauses) break;
        i64 first = start_of(starts, clause);
        int length = (int)(start_of(starts, clause + 1) - first);
        const int *own = literals + first;
        u16 *sent = warnings + first;

        // The edges are read as a stream, so that the cache keeps the tables.
        int literal[HELD], before[HELD];
        float inverse[HELD], product = 1;
#pragma unroll
        for (int k = 0; k < HELD; k++) {
            if (k < length) literal[k] = __ldcs(own + k), before[k] = __ldcs(sent + k);
        }
#pragma unroll
        for (int k = 0; k < HELD; k++) {
            if (k < length) product *= inverse[k] = inverse_falsity(ratios[literal[k]], before[k]);
        }
        for (int k = HELD; k < length; k++) product *= inverse_falsity(ratios[own[k]], sent[k]);

        float all_false = 1 / product;
#pragma unroll
        for (int k = 0; k < HELD; k++) {
            if (k < length) warn(all_false * inverse[k], before[k], sent + k, sums + literal[k]);
        }
        for (int k = HELD; k < length; k++) {
            warn(all_false * inverse_falsity(ratios[own[k]], sent[k]), sent[k], sent + k, sums + own[k]);
        }
    }
}

__device__ inline float ratio_of(float same, float opposite) {
    return same - opposite - log2f(fmaxf(1 - exp2f(-opposite), 1e-9f));
}

// A variable's field is one more warning, toward its likelier value. It is positive toward true.
KERNEL update_variables(
    State *state, const u32 *sums, float *ratios, float *fields, const u8 *occurs, u8 *sample, int variables,
    int last_round
) {
    if (state->solved) return;
    ratios += variables, sums += variables;
    float strength = -(float)FIELD_GAIN * log2f(fmaxf(1 - (float)state->gamma, 0.01f));
    u64 squares = 0;
    FOR_EACH(variable, 0, variables) {
        int literal = variable + 1;
        bool likelier = sums[literal] > sums[-literal];
        // It goes only half of the way, since sudden turns set neighbors swinging.
        float field = fields[variable] = (fields[variable] + (likelier ? strength : -strength)) / 2;
        float to_true = sums[literal] / WARNING_UNIT + fmaxf(field, 0);
        float to_false = sums[-literal] / WARNING_UNIT + fmaxf(-field, 0);
        ratios[literal] = ratio_of(to_true, to_false);
        ratios[-literal] = ratio_of(to_false, to_true);
        if (last_round) {
            float belief = 1 / (1 + exp2f(fminf(to_false - to_true, 60)));
            squares += occurs[variable] * in_units(belief * belief + (1 - belief) * (1 - belief));
            sample[variable] = likelier;
        }
    }
    if (last_round) add_up(&state->squares, squares);
}

// The clauses then take their first warnings from these ratios.
KERNEL randomize(const State *state, float *ratios, int variables) {
    FOR_EACH(i, 0, 2 * variables + 1) ratios[i] = 4 * uniform(state->key, i) - 2;
}

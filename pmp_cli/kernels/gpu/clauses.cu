// Perturbed BP and SP on clauses, by stages.
//
// A variable sends each clause u, the probability that its literal is false (for SP: forced to be false), and
// the clause answers w = 1 − Π u over its other variables. An edge stores its *surprise*, −ln u, and a clause
// the total of its surprises in fixed point. Totals never drift, and keep the tiny odds that BP needs near the
// threshold. A soft clause adds −ln strength to its total, so that w never falls below 1 − strength.

constexpr float TOTAL_UNIT = 1ULL << 48;  // A total has room for 2000 of the largest surprises.
constexpr float LEAST_U = 1e-14f, LEAST_W = 1e-12f;

__device__ inline u64 fixed(float surprise) { return (u64)(surprise * TOTAL_UNIT); }

// ln w, from the total of the clause's other edges.
__device__ inline float log_answer(u64 others) {
    return fminf(logf(fmaxf(-expm1f(-(float)others / TOTAL_UNIT), LEAST_W)), 0);
}

// The surprise of (1 − noise)·u + noise·δ, from the logarithm of (1 − u) / u.
__device__ inline float perturbed(float log_odds, float noise, bool drawn_true) {
    float odds = expf(fminf(log_odds, 80)), scale = (1 - noise) / (1 + odds);
    float u = scale + (drawn_true ? 0 : noise), complement = scale * odds + (drawn_true ? noise : 0);
    return complement < 0.5f ? -log1pf(-complement) : -logf(fmaxf(u, LEAST_U));
}

KERNEL update_stage(
    State *state, const Place *places, const i64 *tiles, const int *constraints, u8 *sample, float *surprises,
    u64 *totals, int first, int last
) {
    if (state->solved) return;
    float noise = noise_of(state), log_doubt = logf(doubt_of(state));
    u64 squares = 0;
    FOR_EACH(place, first, last) {
        Place own = places[place];
        const int *clauses = constraints + first_edge(tiles, place);
        float *sent = surprises + first_edge(tiles, place);

        // The weight of a value is Π w over the clauses that it fails.
        float log_false = 0, log_true = 0;
#pragma unroll 4
        for (int r = 0; r < own.degree; r++) {
            float heard = log_answer(totals[clauses[r * WARP]] - fixed(sent[r * WARP]));
            if (r < own.positives) log_false += heard;
            else log_true += heard;
        }
        if (log_false < log_true) log_false += log_doubt;
        else if (log_true < log_false) log_true += log_doubt;

        float belief = 1 / (1 + expf(fminf(log_false - log_true, 80)));
        float square = belief * belief + (1 - belief) * (1 - belief);
        bool drawn = uniform(state->key, own.variable) < (SQUARED ? belief * belief / square : belief);
        sample[own.variable] = drawn;
        squares += in_units(square);

        // With S the weight of the literal being false, less this clause, and O that of it being true, the odds
        // (1 − u) / u are O / S for BP, and O / (S(1 − O)) for SP.
        float positive = log_true - log_false, negative = -positive;
        if (SURVEY) {
            positive -= logf(fmaxf(-expm1f(log_true), 1e-30f));
            negative -= logf(fmaxf(-expm1f(log_false), 1e-30f));
        }
        for (int r = 0; r < own.degree; r++) {
            u64 *total = totals + clauses[r * WARP];
            u64 others = *total - fixed(sent[r * WARP]);
            bool is_positive = r < own.positives;
            float log_odds = (is_positive ? positive : negative) + log_answer(others);
            float surprise = sent[r * WARP] = perturbed(log_odds, noise, drawn == is_positive);
            *total = others + fixed(surprise);
        }
    }
    add_up(&state->squares, squares);
}

// Give each clause a new strength, as −ln strength.
KERNEL soften(const float *wanted, float *slacks, u64 *totals, int clauses) {
    FOR_EACH(clause, 0, clauses) {
        totals[clause] += fixed(wanted[clause]) - fixed(slacks[clause]);
        slacks[clause] = wanted[clause];
    }
}

// Replace every message: by a random one or, to `imprint` it, by that of the sample at γ = 1.
KERNEL set_messages(
    const State *state, const Place *places, const i64 *tiles, const int *constraints, const u8 *sample,
    float *surprises, u64 *totals, int count, int imprint
) {
    FOR_EACH(place, 0, count) {
        Place own = places[place];
        i64 edge = first_edge(tiles, place);
        for (int r = 0; r < own.degree; r++, edge += WARP) {
            float u = imprint ? sample[own.variable] != (r < own.positives) : uniform(~state->key, edge);
            float surprise = fmaxf(-logf(fmaxf(u, LEAST_U)), 0);
            atomicAdd(totals + constraints[edge], fixed(surprise) - fixed(surprises[edge]));
            surprises[edge] = surprise;
        }
    }
}

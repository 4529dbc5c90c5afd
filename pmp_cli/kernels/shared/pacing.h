/* How γ is steered, and how it acts under reinforcement. The CPU's kernels and the GPU's share this. */
#ifdef __CUDACC__
#define PACING_FUNCTION __device__ inline
#else
#define PACING_FUNCTION static inline
#endif

/* Under reinforcement, the sample gets this part of γ. Without any, attempts repeat each other's mistakes. */
#define REINFORCED_NOISE 0.15
/* In a stream, a variable's less likely value is weighted by (1 − γ) to this power. */
#define FIELD_GAIN 4.0

/* An `portfolio.engines.Pace`. */
typedef struct {
    double gamma, level, target, step, proportional, integral, least;
} Pace;

PACING_FUNCTION double clipped(double value, double least) {
    return value > 1 ? 1 : value > least ? value : least;
}

/* Take in a finished sweep, and return the γ at which it ran. */
PACING_FUNCTION double steer(Pace *pace, double polarization) {
    double ran_at = pace->gamma;
    pace->target += pace->step;
    pace->level = clipped(pace->level + pace->integral * (pace->target - polarization), pace->least);
    pace->gamma = clipped(pace->level + pace->proportional * (pace->target - polarization), pace->least);
    return ran_at;
}

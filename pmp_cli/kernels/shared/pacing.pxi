# The feedback that sets γ from polarization, sweep by sweep. Its state is an `portfolio.engines.Pace`.

cdef extern from "pacing.h" nogil:
    ctypedef struct Pace:
        double gamma

    const double REINFORCED_NOISE
    const double FIELD_GAIN

    double steer(Pace* pace, double polarization)


cdef Pace* pace_in(double[::1] state) except? NULL:
    if state is None:
        return NULL
    require(state.shape[0] * sizeof(double) == sizeof(Pace) and 0 <= state[0] <= 1, "pace")
    return <Pace*>&state[0]


cdef require_course(double[::1] gammas, double[::1] polarization, int64_t[::1] violated):
    cdef Py_ssize_t i, count = gammas.shape[0]
    require(polarization.shape[0] >= count and (violated is None or violated.shape[0] >= count), "trace")
    for i in range(count):
        require(0 <= gammas[i] <= 1, "γ out of range")

# Powers of two and logarithms of float32, from their bits and a cubic. Both are exact at whole exponents.

cdef enum:
    MANTISSA = 23
    FRACTION = (1 << MANTISSA) - 1
    ONE = 127 << MANTISSA  # The bits of 1.0.


cdef inline vec clamped(vec x, real least, real most) noexcept nogil:
    return -vmax(-vmax(x, splat(least)), splat(-most))


cdef inline vec power_of_two(integers exponent) noexcept nogil:
    """For an exponent within ±126, in units of 2^−23. The relative error is about 10⁻⁴."""
    cdef vec f = as_reals((exponent & FRACTION) | ONE) - splat(1)
    cdef vec rise = splat(1) + f * (splat(0.69550201) + f * (splat(0.22626982) + f * splat(0.07822817)))
    return as_reals(as_integers(rise) + (exponent & ~FRACTION))


cdef inline vec bounded_power_of_two(vec exponent) noexcept nogil:
    return power_of_two(to_integers(clamped(exponent, -100, 100) * splat(1 << MANTISSA)))


cdef inline vec surprise(vec w) noexcept nogil:
    """−log₂ w for w in (0, 1]. The relative error is below 10⁻³, however close w is to 1."""
    cdef integers drop = ONE - as_integers(w)
    cdef vec t = to_reals(drop & FRACTION) * splat(2.0 ** -(MANTISSA + 1))  # w = (1 − t) / 2^k.
    cdef vec bend = splat(0.75203473) + t * (splat(0.23338169) + t * splat(0.98108822))
    return to_reals(drop >> MANTISSA) + t * (splat(1.44187536) + t * bend)

"""Propagation, message passing and search on a `pmp_cli.model.network.Network`.

Each kind of factor has one file, with all that the algorithms ask of it. Work is counted in units of about a
nanosecond, and every long loop can be paused at a budget and resumed with the same result.
"""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport INFINITY, erfc, exp, fabs, log, log1p, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

ctypedef int64_t i64
ctypedef uint64_t u64
ctypedef uint8_t u8

include "../shared/denormals.pxi"
include "../shared/require.pxi"
include "../shared/splitmix.pxi"
include "memory.pxi"
include "../shared/pacing.pxi"
include "layout.pxi"
include "components.pxi"
include "state.pxi"

include "factors/matrix.pxi"
include "factors/diagram.pxi"
include "factors/linear.pxi"
include "factors/matching.pxi"
include "factors/distinct.pxi"
include "factors/circuit.pxi"
include "factors/cumulative.pxi"
include "factors/channel.pxi"
include "factors/global.pxi"

include "nogoods.pxi"
include "propagator.pxi"
include "sweeper.pxi"
include "beliefs.pxi"
include "surveys.pxi"
include "min_conflicts.pxi"
include "backtracking.pxi"
include "branch_and_bound.pxi"
include "lns.pxi"

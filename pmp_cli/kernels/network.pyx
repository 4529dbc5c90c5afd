"""Propagation, message passing and search on a `pmp_cli.model.network.Network`.

Each kind of factor has one file, with all that the algorithms ask of it. Work is counted in units of about a
nanosecond, and every long loop can be paused at a budget and resumed with the same result.
"""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport INFINITY, erfc, exp, fabs, log, log1p, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

ctypedef int64_t i64
ctypedef uint64_t u64
ctypedef uint8_t u8

include "splitmix.pxi"
include "network_memory.pxi"
include "pacing.pxi"
include "network_layout.pxi"
include "network_state.pxi"

include "network_matrix.pxi"
include "network_diagram.pxi"
include "network_linear.pxi"
include "network_distinct.pxi"

include "network_propagator.pxi"
include "network_sweeper.pxi"
include "network_beliefs.pxi"
include "network_surveys.pxi"
include "network_walker.pxi"
include "network_diver.pxi"

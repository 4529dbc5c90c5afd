# The loop over sweeps, which steers γ and stops at a solution.

cdef class Annealer(Team):
    cdef int64_t scratch_size  # The rows that each thread needs for itself.
    cdef readonly bint solved

    cdef double sweep(self, double gamma, bint steered, vec* scratch) noexcept nogil:
        """Return its polarization."""

    cdef bint satisfied(self) noexcept nogil:
        """Look for one violation, from where the last was found, which usually takes a few steps."""

    cdef int64_t count_violated(self) noexcept nogil:
        """How many constraints the sample violates."""

    def violated(self):
        cdef int64_t count
        with nogil:
            count = self.count_violated()
        return count

    def anneal(self, double[::1] gammas, double[::1] polarization, int64_t[::1] violated=None, state=None):
        cdef Pace* pace = pace_in(state)
        cdef Py_ssize_t done = 0, count = gammas.shape[0]
        require_course(gammas, polarization, violated)
        scratch = vectors((self.scratch_size,))
        cdef vec* room = address(scratch)
        with nogil:
            while done < count:
                polarization[done] = self.sweep(pace.gamma if pace else gammas[done], pace != NULL, room)
                self.solved = self.satisfied()
                if pace:
                    gammas[done] = steer(pace, polarization[done])
                if violated is not None:
                    violated[done] = self.count_violated()
                done += 1
                if self.solved:
                    break
        return done

    def assist(self, int64_t member):
        """Take a share of the sweeps that another thread runs in `anneal`, for as long as `enlist` says."""
        require(0 < member < self.threads, "helper")
        scratch = vectors((self.scratch_size,))
        cdef vec* room = address(scratch)
        with nogil:
            self.follow(member, room)

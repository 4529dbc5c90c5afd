# Threads that share the tasks of a sweep, stage by stage.
#
# The leader opens a stage, works on it and waits for its end. Helpers take whichever tasks are left when they
# come, so a helper that is late or absent holds nobody up.

cdef extern from "<sched.h>" nogil:
    int sched_yield()

cdef extern from * nogil:
    const int ORDERED "__ATOMIC_SEQ_CST"
    int64_t atomic_load "__atomic_load_n" (int64_t* at, int order)
    void atomic_store "__atomic_store_n" (int64_t* at, int64_t value, int order)
    void atomic_add "__atomic_fetch_add" (int64_t* at, int64_t value, int order)
    bint atomic_swap_if "__atomic_compare_exchange_n" (int64_t*, int64_t*, int64_t, bint, int, int)

cdef enum:
    MOST_MEMBERS = 1 << 30


cdef class Team:
    cdef const int64_t[::1] stages  # Stage s has the tasks from stages[s] to stages[s + 1].
    cdef int64_t[::1] claimed  # The last turn in which each task was taken.
    cdef int64_t turn  # How many stages have been opened, over all sweeps.
    cdef int64_t finished  # Tasks of this turn.
    cdef int64_t members  # The leader included; 1 sends the helpers home.
    cdef int64_t threads  # The most that there may be.

    cdef plan(self, const int64_t[::1] stages, int64_t tasks, int64_t threads):
        require_offsets(stages, tasks)
        self.stages, self.claimed, self.members = stages, np.zeros(tasks, np.int64), 1
        self.threads, self.turn = threads, 0  # A helper would take an earlier turn for open.

    cdef void perform(self, int64_t task, int64_t member, vec* scratch) noexcept nogil:
        pass

    cdef void take_tasks(self, int64_t turn, int64_t member, vec* scratch) noexcept nogil:
        """Each member starts at its own part of the stage, so that their cache lines stay apart."""
        cdef int64_t stage = (turn - 1) % (self.stages.shape[0] - 1), first = self.stages[stage]
        cdef int64_t count = self.stages[stage + 1] - first, done = 0, step, task, last
        cdef int64_t start = count * member // atomic_load(&self.members, ORDERED)
        for step in range(count):
            task = first + (start + step) % count
            last = atomic_load(&self.claimed[task], ORDERED)
            if last < turn and atomic_swap_if(&self.claimed[task], &last, turn, False, ORDERED, ORDERED):
                self.perform(task, member, scratch)
                done += 1
        atomic_add(&self.finished, done, ORDERED)

    cdef void lead(self, vec* scratch) noexcept nogil:
        """Return once every task has been performed."""
        cdef Py_ssize_t stage
        for stage in range(self.stages.shape[0] - 1):
            atomic_store(&self.finished, 0, ORDERED)
            atomic_add(&self.turn, 1, ORDERED)
            self.take_tasks(self.turn, 0, scratch)
            while atomic_load(&self.finished, ORDERED) < self.stages[stage + 1] - self.stages[stage]:
                sched_yield()

    cdef void follow(self, int64_t member, vec* scratch) noexcept nogil:
        cdef int64_t turn, seen = 0
        while member < atomic_load(&self.members, ORDERED):
            turn = atomic_load(&self.turn, ORDERED)
            if turn == seen:
                sched_yield()
            else:
                self.take_tasks(turn, member, scratch)
                seen = turn

    def enlist(self, int64_t members):
        """Set how many threads share a sweep. Helpers numbered from there up return."""
        require(0 < members < MOST_MEMBERS, "number of threads")
        atomic_store(&self.members, members, ORDERED)

"""The CDCL libraries behind one interface. This runs in the child process, and imports nothing of pmp's.

Clauses come as bytes of int32. Each ends in 0, and none is empty. An answer is a model with a byte for each
variable from 0, or a list of the assumptions to blame, or None if the limit was reached.
"""

Answer = bytes | list[int] | None


def _split(clauses: bytes) -> list[list[int]]:
    numbers, start, found = memoryview(clauses).cast("i").tolist(), 0, []
    while start < len(numbers):
        end = numbers.index(0, start)
        found.append(numbers[start:end])
        start = end + 1
    return found


class CryptoMiniSat:
    def __init__(self, seed: int, settings: dict[str, str], proof: bool) -> None:
        import pycryptosat

        if hasattr(pycryptosat.Solver, "set_option"):
            self.solver = pycryptosat.Solver(options={"seed": str(seed), **settings})
        else:  # Before 5.17, it takes neither a seed nor settings.
            self.solver = pycryptosat.Solver()

    def add(self, variables: int, clauses: bytes) -> None:
        if variables > self.solver.nb_vars():
            self.solver.add_clause([variables, -variables])
        if clauses:
            self.solver.add_clauses(memoryview(clauses).cast("i"))

    def add_xors(self, xors: list[list[int]]) -> None:
        for xor in xors:
            self.solver.add_xor_clause(list(map(abs, xor)), sum(literal < 0 for literal in xor) % 2 == 0)

    def solve(self, assumptions: list[int], conflicts: int, seconds: float) -> Answer:
        satisfiable, model = self.solver.solve(assumptions, confl_limit=conflicts)
        if satisfiable is None:
            return None
        if satisfiable:
            try:
                return b"\0" + bytes(model[1:])
            except TypeError:  # A variable has no value.
                return bytes(map(bool, model))
        return [-literal for literal in self.solver.get_conflict()] if assumptions else []


class PySat:
    """CaDiCaL 3. It can keep a DRAT proof, which holds if all clauses come before the first `solve`."""

    def __init__(self, seed: int, settings: dict[str, str], proof: bool) -> None:
        from pysat.solvers import Cadical300
        from pysolvers import flushpr

        self.solver = Cadical300(with_proof=proof)
        self.solver.configure({"seed": seed, "factor": 0})  # Factoring would take variables for itself.
        self.flush = flushpr

    def add(self, variables: int, clauses: bytes) -> None:
        for clause in _split(clauses):
            self.solver.add_clause(clause)

    def solve(self, assumptions: list[int], conflicts: int, seconds: float) -> Answer:
        self.solver.conf_budget(conflicts)
        satisfiable = self.solver.solve_limited(assumptions)
        if satisfiable is None:
            return None
        if satisfiable:
            return bytes([0, *(literal > 0 for literal in self.solver.get_model())])
        return self.solver.get_core() or [] if assumptions else []

    def proof(self, offset: int, size: int) -> bytes:
        """A piece of the proof, in binary DRAT."""
        from os import pread

        self.flush(self.solver.prfp)
        return pread(self.solver.prfile.fileno(), size, offset)


class Pindakaas:
    """CaDiCaL 3 without a limit on conflicts, so a call is limited by time."""

    def __init__(self, seed: int, settings: dict[str, str], proof: bool) -> None:
        import pindakaas

        self.module, self.solver = pindakaas, pindakaas.solver.CaDiCaL()
        self.solver._set_option("seed", seed)
        self.solver._set_option("factor", 0)
        self.positives: list[object] = []

    def add(self, variables: int, clauses: bytes) -> None:
        literal = self.module.Lit.from_raw
        if (known := len(self.positives)) < variables:
            self.solver.new_var_range(variables - known)
            self.positives += map(literal, range(known + 1, variables + 1))
        for clause in _split(clauses):
            self.solver.add_clause(map(literal, clause))

    def solve(self, assumptions: list[int], conflicts: int, seconds: float) -> Answer:
        from datetime import timedelta

        literal, statuses = self.module.Lit.from_raw, self.module.solver.Status
        with self.solver.solve(map(literal, assumptions), timedelta(seconds=seconds)) as result:
            if result.status == statuses.SATISFIED:
                return b"\0" + bytes(map(result.value, self.positives))
            if result.status == statuses.UNSATISFIABLE:
                return [assumed for assumed in assumptions if result.failed(literal(assumed))]
        return None


BY_MODULE = {"pycryptosat": CryptoMiniSat, "pysolvers": PySat, "pindakaas": Pindakaas}  # The best first.

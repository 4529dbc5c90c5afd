from pmp_cli import Options
from pmp_cli.portfolio.restarts import schedule_for


def attempts(**options):
    return [(a.sweeps, a.rho) for a in schedule_for(Options(**options)).each_attempt()]


def test_the_benchmark_protocol():
    assert [t for t, _ in attempts(method="pbp", preset="paper-benchmark")] == [10 << i for i in range(11)]
    assert attempts(method="bp-dec", preset="paper-benchmark") == [(10_240, 0.5**i) for i in range(11)]


def test_the_random_protocol():
    for method in "psp", "SP-DEC":
        assert attempts(method=method, preset="paper-random") == [
            (t, 0.01) for t in (1000, 4000, 16000, 64000)
        ]
        assert schedule_for(Options(method=method, preset="paper-random")).anneal == "linear"


def test_given_options_win_over_a_preset():
    assert attempts(preset="paper-random", iterations=5, attempts=2, rho=0.5) == [(5, 0.5), (20, 0.5)]


def test_a_timeout_lifts_only_the_default_number_of_attempts():
    assert schedule_for(Options(timeout=1)).attempts is None
    assert schedule_for(Options(timeout=1, attempts=3)).attempts == 3
    assert schedule_for(Options(timeout=1, preset="paper-random")).attempts == 4

from pmp_cli.passing.threads import ThreadTuner


def share_alone(tuner, seconds, calls=1000):
    alone = 0
    for _ in range(calls):
        alone += tuner.threads == 1
        tuner.note(seconds[tuner.threads])
    return alone / calls


def test_the_tuner_follows_whichever_is_faster():
    tuner = ThreadTuner(4)
    assert share_alone(tuner, {1: 1, 4: 0.4}) < 0.03
    assert share_alone(tuner, {1: 1, 4: 1.3}) > 0.85
    assert share_alone(tuner, {1: 1, 4: 1.3}) > 0.97
    assert share_alone(tuner, {1: 1, 4: 0.4}) < 0.15


def test_a_trial_that_clearly_loses_ends_at_once():
    assert share_alone(ThreadTuner(4), {1: 1, 4: 0.4}, calls=100) == 1 / 100
    assert share_alone(ThreadTuner(4), {1: 1, 4: 0.9}, calls=100) == 6 / 100

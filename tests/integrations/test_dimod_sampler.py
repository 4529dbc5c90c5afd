import unittest

import dimod
import dimod.testing

from pmp_cli import DimodSampler


@dimod.testing.load_sampler_bqm_tests(DimodSampler)
class TestAsDimodDoes(unittest.TestCase):
    def test_interface(self):
        dimod.testing.assert_sampler_api(DimodSampler())


def test_each_read_has_the_lowest_energy():
    model = dimod.generators.ran_r(3, 12, seed=2)
    model.relabel_variables({0: "first", 5: ("a", 1)})
    samples = DimodSampler().sample(model, num_reads=3, seed=1)
    assert list(samples.record.energy) == [dimod.ExactSolver().sample(model).first.energy] * 3
    assert samples.record.optimal.all()

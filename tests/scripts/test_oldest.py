from scripts.oldest import pins


def test_every_minimum_that_the_tests_use_is_pinned():
    extras = {"dev": ["it[a, b]", "pytest", "ruff"], "a": ["x[y]>=1.2"], "b": ["z>=3"], "unused": ["w>=1"]}
    project = {"name": "it", "dependencies": ["numpy>=2"], "optional-dependencies": extras}
    assert pins(project) == ["numpy==2", "x[y]==1.2", "z==3", "pytest"]


def test_a_marker_is_left_alone():
    project = {"dependencies": ["x>=1; python_version >= '3.14'"], "optional-dependencies": {"dev": []}}
    assert pins(project) == ["x==1; python_version >= '3.14'"]

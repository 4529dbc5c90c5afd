from graphlib import TopologicalSorter

import pytest

SEARCH = ("sat", "coloring", "csp", "maxsat", "decision", "passing", "portfolio", "cdcl", "driver", "model")


def test_no_files_of_the_search_import_each_other():
    graph = pytest.importorskip("grimp").build_graph("pmp_cli", cache_dir=None)
    modules = {name for name in graph.modules if f"{name}.".split(".")[1] in SEARCH}
    imports = {name: graph.find_modules_directly_imported_by(name) & modules for name in modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(modules) > 100

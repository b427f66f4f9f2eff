"""No file imports itself by way of others. Imports inside functions and for types count too."""

from graphlib import TopologicalSorter

import grimp

from tests.helpers import ROOT


def test_no_file_is_in_an_import_circle():
    graph = grimp.build_graph("metaseq", cache_dir=None)
    assert len(graph.modules) == len(list((ROOT / "metaseq").rglob("*.py")))
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    TopologicalSorter(imports).prepare()  # Its CycleError names the files of a circle.

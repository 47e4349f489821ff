"""These fail when a private part of Numba that we lean on changes."""

import inspect
import re
import sys
from pkgutil import resolve_name

import numba
import numpy as np
import pytest
from numba.core import caching, codegen, dispatcher

from dmpviz.base import numba_internals
from scripts.server import ROOT

KERNELS = """
    import numpy as np

    @kernel
    def doubled(values):
        if len(values) == 0:
            raise ValueError("empty")
        return values.repeat(2)

    def allocate():
        return np.empty(3).size
"""


def test_a_dispatcher_asks_the_same_of_its_cache():
    assert type(numba.njit(lambda: 0)._cache) is caching.NullCache
    asked = {"cache_path", "load_overload", "save_overload", "enable", "disable", "flush"}
    assert {name for name in dir(caching.NullCache) if name[0] != "_"} == asked
    load, save = caching.NullCache.load_overload, caching.NullCache.save_overload
    assert list(inspect.signature(load).parameters) == ["self", "sig", "target_context"]
    assert list(inspect.signature(save).parameters) == ["self", "sig", "cres"]


def test_compiled_code_comes_back_from_disk_for_each_type(project):
    project.write(main=KERNELS)
    for hits in (0, 2):
        doubled = project.start().doubled
        assert doubled(np.array([1])).tolist() == [1, 1]
        assert doubled(np.array([0.5])).tolist() == [0.5, 0.5]
        with pytest.raises(ValueError, match="empty"):
            doubled(np.zeros(0))
        assert doubled.stats.cache_hits.total() == hits


def test_code_for_another_processor_is_not_loaded(project, monkeypatch):
    project.run()
    monkeypatch.setattr(codegen.CPUCodegen, "magic_tuple", lambda _: ("another",))
    assert project.run() == (42, False)


def test_code_that_holds_an_address_is_not_saved(project):
    project.write(
        main="import numpy\nBIG = numpy.ones(10**6)\n@kernel\ndef answer(at=0):\n    return BIG[at]"
    )
    assert [project.run(), project.run()] == [(1, False), (1, False)]


def test_an_inner_kernel_has_no_reference_counting(project):
    project.write(main=KERNELS)
    main = project.start()
    with pytest.raises(numba.TypingError):
        main.inner_kernel(main.allocate)()
    assert main.kernel(main.allocate)() == 3


def assert_one_line_says(consequence, project, caplog):
    numba_internals._say_once.cache_clear()
    project.write(main="@inner_kernel\ndef answer():\n    return 42")
    assert [project.start().answer(), project.start().answer()] == [42, 42]
    [line] = [record.getMessage() for record in caplog.records if record.name == "dmpviz"]
    assert consequence in line


@pytest.mark.parametrize(
    ("name", "consequence"),
    [
        ("compiler:CompileResult._rebuild", "compiled anew"),
        ("compiler:CompileResult._reduce", "compiled anew"),
        ("codegen:JITCPUCodegen.magic_tuple", "compiled anew"),
        ("codegen:JITCodeLibrary.has_dynamic_globals", "compiled anew"),
        ("cpu:CPUTargetOptions._nrt", "less from threads"),
    ],
)
def test_without_a_private_part_kernels_work(name, consequence, project, monkeypatch, caplog):
    owner, _, attribute = name.rpartition(".")
    for kind in resolve_name(f"numba.core.{owner}").__mro__:
        if attribute in vars(kind):
            monkeypatch.delattr(kind, attribute)
    assert_one_line_says(consequence, project, caplog)


def test_with_the_cache_under_another_name_kernels_work(project, monkeypatch, caplog):
    def only_for_numba(self):
        if sys._getframe(1).f_globals["__name__"] == numba_internals.__name__:
            raise AttributeError("_cache")
        return vars(self)["_cache"]

    renamed = property(only_for_numba, lambda self, cache: vars(self).update(_cache=cache))
    monkeypatch.setattr(dispatcher.Dispatcher, "_cache", renamed, raising=False)
    assert_one_line_says("compiled anew", project, caplog)


def test_no_other_file_leans_on_them():
    private = re.compile(r"numba\.core|from numba import .*core|\b_nrt\b|njit\(")
    sources = (ROOT / "dmpviz").rglob("*.py")
    leaning = [path.name for path in sources if private.search(path.read_text(encoding="utf-8"))]
    assert leaning == ["numba_internals.py"]

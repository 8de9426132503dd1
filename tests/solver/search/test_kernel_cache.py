import shutil

import pytest

from solver.search.state import kernel_cache
from solver.search.state.jit import entry


def double(number):
    return 2 * number


def flip_a_byte(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 255]) + content[middle + 1 :]


def was_cached():
    compiled = entry(double)
    assert compiled(21) == 42
    return bool(compiled.stats.cache_hits)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "cache_folder", lambda: tmp_path)
    assert [was_cached(), was_cached()] == [False, True]
    return tmp_path


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("damage", [lambda content: b"", lambda content: content[:-9], flip_a_byte])
def test_a_damaged_file_is_compiled_again_and_mended(folder, files, damage):
    (path,) = folder.rglob(files)
    path.write_bytes(damage(path.read_bytes()))
    assert [was_cached(), was_cached()] == [False, True]


def test_the_folder_may_vanish_under_a_running_worker(folder):
    compiled = entry(double)
    shutil.rmtree(folder)
    assert compiled(21) == 42


def test_the_folder_is_named_after_every_kernel():
    assert (kernel_cache.KERNEL_SOURCES / "anneal.py").exists()

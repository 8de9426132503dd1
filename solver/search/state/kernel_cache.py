"""Where compiled kernels are kept between runs. A file that is missing or damaged only means compiling again."""

import hashlib
import os
import pickle
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

KERNEL_SOURCES = Path(__file__).parents[1]
CHECKSUM_BYTES = hashlib.sha256().digest_size


@cache
def cache_folder() -> Path:
    """Named after all the kernels' sources, since Numba misses a change to a callee in another file."""
    sources = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted(KERNEL_SOURCES.rglob("*.py")):
        sources.update(path.read_bytes())
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111  (Path raises without a home)
    for root in filter(None, (numba.config.CACHE_DIR, Path(home) / "timetabling")):
        folder = Path(root) / f"kernels-{sources.hexdigest()[:16]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return folder
    # A cache is code, so it must not lie at a shared path that another user could fill.
    return Path(tempfile.mkdtemp(prefix="timetabling-kernels-"))


class KernelCache(FunctionCache):
    def __init__(self, function: Any) -> None:
        usual = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(cache_folder())  # read here, once; the host's other kernels keep their own
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = usual
        self._cache_file = _CheckedFiles(
            self.cache_path, self._impl.filename_base, self._impl.locator.get_source_stamp()
        )

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk is no reason to fail a solve
            super().save_overload(signature, compiled)


class _CheckedFiles(IndexDataCacheFile):
    """Each file begins with its checksum, since damaged machine code would load without an error, and then crash."""

    def _load_index(self) -> dict[Any, str]:
        stamp, index = self._load_data(self._index_name) or (None, {})
        return index if stamp == self._source_stamp else {}

    def _save_index(self, index: dict[Any, str]) -> None:
        self._save_data(self._index_name, (self._source_stamp, index))

    def _load_data(self, name: str) -> Any:
        try:
            stored = Path(self._data_path(name)).read_bytes()
        except OSError:
            return None
        checksum, content = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
        return pickle.loads(content) if checksum == hashlib.sha256(content).digest() else None

    def _save_data(self, name: str, data: Any) -> None:
        content = self._dump(data)
        with self._open_for_write(self._data_path(name)) as file:
            file.write(hashlib.sha256(content).digest() + content)

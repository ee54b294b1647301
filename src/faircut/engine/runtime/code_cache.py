"""Guard the compiled code that Numba keeps on disk.

Numba runs whatever its files hold, so damage there could crash the process or change a result. Each
file therefore gets a checksum beside it, and is used only while the two agree.
"""

import zlib
from functools import cache
from pathlib import Path


def cache_name(entry: str, way: str) -> str:
    """Return the name to compile an entry under.

    Numba's cache watches only the entry's own file. Naming the entry after all kernel sources keeps
    it from serving stale code when a helper in another file changes.
    """
    return f"{entry}_{zlib.crc32(way.encode(), _source_checksum()):08x}"


def discard_damaged(folder: str, name: str) -> bool:
    """Delete an entry's files unless each has its checksum, and tell whether one had another."""
    files = _files(folder, name)
    sealed = [file for file in files if _seal_of(file).exists()]
    damaged = any(_seal_of(file).read_bytes() != _checksum(file) for file in sealed)
    if damaged or len(sealed) < len(files):
        for file in files:
            _seal_of(file).unlink(missing_ok=True)
            file.unlink(missing_ok=True)
    return damaged


def seal(folder: str, name: str) -> bool:
    """Note the checksums of an entry's files, and tell whether that could be done."""
    try:
        for file in _files(folder, name):
            note, checksum = _seal_of(file), _checksum(file)
            if not note.exists() or note.read_bytes() != checksum:
                note.write_bytes(checksum)
    except OSError:
        return False
    return True


def _files(folder: str, name: str) -> list[Path]:
    return list(Path(folder).glob(f"*.{name}-*.nb[ic]"))


def _seal_of(file: Path) -> Path:
    return file.with_name(f"{file.name}.crc")


def _checksum(file: Path) -> bytes:
    return b"%08x" % zlib.crc32(file.read_bytes())


@cache
def _source_checksum() -> int:
    package = Path(__file__).parents[2]
    sources = sorted([*package.glob("engine/**/*.py"), *package.glob("layout/**/*.py")])
    return zlib.crc32(b"".join(source.read_bytes() for source in sources))

"""The files in a folder or a zip, and in the zips within it."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import IO

from frexplore.classroom.record import MOST_SAVED_BYTES

# An instructor's zip may hold a course site's, and that a student's own.
_DEEPEST = 3
_MOST_INNER_ZIP_BYTES = 500_000_000
_BROKEN = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)
_IS_UTF8 = 0x800


def _is_clutter(name: str) -> bool:
    return any(part.startswith(".") or part == "__MACOSX" for part in PurePosixPath(name).parts)


def files_in(source: Path) -> Iterator[tuple[str, bytes | str]]:
    """Yield each file's name with its content, or with the reason that it cannot be read."""
    is_folder = source.is_dir()
    for path in sorted(source.rglob("*")) if is_folder else [source]:
        name = path.relative_to(source).as_posix() if is_folder else path.name
        if path.is_file() and not (is_folder and _is_clutter(name)):
            try:
                with path.open("rb") as file:
                    yield from _contents(name, file, 0, named=is_folder)
            except OSError as error:
                yield name, f"It cannot be opened ({error.strerror})."


def _contents(
    name: str, file: IO[bytes], depth: int, named: bool = True
) -> Iterator[tuple[str, bytes | str]]:
    start = file.read(2)
    file.seek(0)
    is_archive = start == b"PK" and (name.lower().endswith(".zip") or not named)
    if not is_archive or depth == _DEEPEST:
        yield name, file.read(MOST_SAVED_BYTES + 1)
        return
    try:
        archive = zipfile.ZipFile(file)
    except _BROKEN:
        yield name, "It is a damaged zip."
        return
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not _is_clutter(member.filename.removeprefix("./"))
    ]
    if not members:
        yield name, "It is an empty zip."
    for member in members:
        inner = f"{name}/{_name_of(member)}" if named else _name_of(member)
        is_zip = inner.lower().endswith(".zip")
        if is_zip and member.file_size > _MOST_INNER_ZIP_BYTES:
            yield inner, "It is too large for a zip within a zip. Unpack the outer one first."
            continue
        try:
            with archive.open(member) as packed:
                content = packed.read(_MOST_INNER_ZIP_BYTES if is_zip else MOST_SAVED_BYTES + 1)
        except _BROKEN:
            yield inner, "It cannot be unpacked: it is damaged, or has a password."
        else:
            yield from _contents(inner, BytesIO(content), depth + 1)


def _name_of(member: zipfile.ZipInfo) -> str:
    """Many programs write names in UTF-8 without saying so."""
    if not member.flag_bits & _IS_UTF8:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode("utf-8")
    return member.filename

"""All of an export's files arrive, or none does."""

import errno
import os
import secrets
import shutil

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from solvers.errors import InputError
from solvers.messages import shown, tr

from .options import ExportError


class Stage:
    """Write into `path`; the files move to `folder` when the `staged` block ends well."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self.folder = folder
        self.path = scratch / "new"
        self.written: tuple[Path, ...] = ()
        self._displaced = scratch / "old"
        self.path.mkdir()
        self._displaced.mkdir()

    def leftovers(self) -> list[str]:
        """A caution about files that lie among the new ones, and may show an earlier design.

        They are not deleted: the user may have put them there.
        """
        endings = {path.suffix for path in self.written} | {".stl", ".3mf"}
        folders = {path.parent for path in self.written} - {self.folder}
        names = sorted(
            path.relative_to(self.folder).as_posix()
            for folder in folders
            for path in folder.iterdir()
            if path.suffix in endings and path not in self.written
        )
        if not names:
            return []
        listed = ", ".join(names[:6]) + (", …" if len(names) > 6 else "")
        return [tr("Not renewed, so perhaps of an earlier design: {files}", files=listed)]

    def _deliver(self) -> None:
        names = sorted(p.relative_to(self.path) for p in self.path.rglob("*") if p.is_file())
        moves: list[tuple[Path, Path]] = []
        made: list[Path] = []
        try:
            for number, name in enumerate(names):
                target = self.folder / name
                made += _make_folder(target.parent)
                if target.is_dir():
                    raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(target))
                steps = [(target, self._displaced / str(number))] if os.path.lexists(target) else []
                for source, destination in [*steps, (self.path / name, target)]:
                    shutil.move(source, destination)
                    moves.append((source, destination))
        except BaseException:
            for source, destination in reversed(moves):
                shutil.move(destination, source)
            _remove_folders(made)
            raise
        self.written = tuple(self.folder / name for name in names)


@contextmanager
def staged(folder: str | os.PathLike[str]) -> Iterator[Stage]:
    """A scratch place inside `folder`: it shows at once whether the folder can be written,
    and it shares the folder's file system, so that delivery is only renaming."""
    if not isinstance(folder, str | os.PathLike) or not str(folder).strip() or "\0" in str(folder):
        raise InputError(tr("The folder cannot be {value}.", value=shown(folder)))
    target = Path(os.path.abspath(os.path.expanduser(folder)))
    made: list[Path] = []
    try:
        made = _make_folder(target)
        # mkdtemp's private permissions would follow the files out of it on Windows.
        scratch = target / f".linkage-{secrets.token_hex(4)}"
        scratch.mkdir()
        try:
            stage = Stage(target, scratch)
            yield stage
            stage._deliver()
            made = []
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise ExportError(
            tr(
                "Cannot write to {folder}: {cause}. Nothing was changed.",
                folder=target,
                cause=_cause(error),
            )
        ) from error
    finally:
        _remove_folders(made)


def _cause(error: OSError) -> str:
    if not error.strerror:
        return str(error)
    name = Path(str(error.filename or "")).name
    is_ours = not name or name.startswith(".linkage-")
    return error.strerror if is_ours else f"{error.strerror} ({name})"


def _make_folder(folder: Path) -> list[Path]:
    """Make `folder`, and list the folders that this took, outermost first."""
    missing = [p for p in (*reversed(folder.parents), folder) if not p.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    return missing


def _remove_folders(folders: list[Path]) -> None:
    for folder in reversed(folders):
        with suppress(OSError):
            folder.rmdir()

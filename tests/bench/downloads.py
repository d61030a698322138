"""Packages from apt and npm, unpacked into a folder once. Nothing is installed, and none of their scripts run."""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def filling(folder: Path) -> Iterator[Path]:
    """A folder that gets its name only when it is whole."""
    partial = folder.with_name(f"{folder.name}.partial")
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir()
    yield partial
    partial.rename(folder)


def unpack_debs(folder: Path, packages: list[str]) -> Path:
    if not folder.exists():
        with filling(folder) as partial:
            subprocess.run(["apt-get", "-qq", "download", *packages], cwd=partial, check=True)
            for archive in sorted(partial.glob("*.deb")):
                subprocess.run(["dpkg-deb", "-x", archive, partial], check=True)
                archive.unlink()
    return folder


def unpack_npm(folder: Path, packages: list[str]) -> Path:
    """Each package gets a folder, such as rxjs-7.8.1."""
    if not folder.exists():
        with filling(folder) as partial:
            subprocess.run(["npm", "pack", "--loglevel=error", "--ignore-scripts", *packages], cwd=partial, check=True,
                           stdout=subprocess.DEVNULL)
            for archive in sorted(partial.glob("*.tgz")):
                subprocess.run(["tar", "-xf", archive, f"--one-top-level={archive.stem}", "--strip-components=1"],
                               cwd=partial, check=True)
                archive.unlink()
    return folder

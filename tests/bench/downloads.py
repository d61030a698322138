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


def unpack_source(folder: Path, package: str) -> Path:
    """The upstream part of a Debian source package. It needs no deb-src line in the system's own lists."""
    state = folder.with_name("apt-state")
    apt = ["apt-get", "-qq", f"-oDir::Etc::SourceList={state}/sources.list", f"-oDir::Etc::SourceParts={state}/none",
           f"-oDir::State::Lists={state}/lists", f"-oDir::Cache={state}"]
    if not folder.exists():
        if not any(state.glob("lists/*_Sources*")):
            for each in ("lists/partial", "none"):
                (state / each).mkdir(parents=True, exist_ok=True)
            lines = subprocess.check_output(["apt-get", "indextargets", "--format=deb-src $(REPO_URI) $(RELEASE) main",
                                             "Label: Debian", "Component: main"], text=True).splitlines()
            (state / "sources.list").write_text("".join(f"{line}\n" for line in sorted(set(lines))))
            subprocess.run([*apt, "update"], check=True)
        with filling(folder) as partial:
            subprocess.run([*apt, "source", "--download-only", "--tar-only", package], cwd=partial, check=True)
            downloads = sorted(partial.iterdir())
            archive = next(path for path in downloads if path.stem.endswith(".orig.tar"))
            tops = {name.partition(b"/")[0] for name in subprocess.check_output(["tar", "-tf", archive]).splitlines()}
            subprocess.run(["tar", "-xf", archive, f"--strip-components={len(tops) == 1:d}"], cwd=partial, check=True)
            for download in downloads:
                download.unlink()
    return folder

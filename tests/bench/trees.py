"""The real trees, from Debian's and npm's packages, and what one serial ctags run makes of them."""

import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from .downloads import unpack_debs, unpack_npm

KERNEL_ARCHIVE = Path("/usr/src/linux-source-6.1.tar.xz")
GO_SOURCE = Path("/usr/share/go-1.19/src")


def unpack_kernel(work: Path) -> Path:
    root = work / "linux-source-6.1"
    if not root.exists():
        partial = work / "unpacking"
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir(parents=True)
        subprocess.run(["tar", "-xf", KERNEL_ARCHIVE, "-C", partial], check=True)
        (partial / root.name).rename(root)
    return root


def copy_go(work: Path) -> Path:
    root = work / "golang-1.19-src"
    if not root.exists():
        shutil.copytree(GO_SOURCE, root, symlinks=True)
    return root


def copy_kernel_core(work: Path) -> Path:
    """The kernel's fs, net, kernel and mm: C without generated headers."""
    root = work / "linux-core"
    if not root.exists():
        for name in ["fs", "net", "kernel", "mm"]:
            shutil.copytree(unpack_kernel(work) / name, work / "unpacking" / root.name / name, symlinks=True,
                            dirs_exist_ok=True)
        (work / "unpacking" / root.name).rename(root)
    return root


def fetch_django(work: Path) -> Path:
    root = work / "django"
    if not root.exists():
        package = unpack_debs(work / "django-package", ["python3-django"])
        (package / "usr/lib/python3/dist-packages/django").rename(root)
        shutil.rmtree(package)
    return root


def fetch_rxjs(work: Path) -> Path:
    root = work / "rxjs"
    if not root.exists():
        package = unpack_npm(work / "rxjs-package", ["rxjs@7.8.1"])
        next(package.glob("*/src")).rename(root)
        shutil.rmtree(package)
    return root


def size_of(root: Path) -> int:
    return sum(path.stat().st_size for path in root.rglob("*") if path.is_file() and not path.is_symlink())


def warm(root: Path) -> None:
    """Reads every file, so that no contestant pays for the disk."""
    for path in root.rglob("*"):
        if path.is_file():
            path.read_bytes()


@dataclass
class Tags:
    """The independent record of what is defined where."""

    path: Path
    known_names: list[str] | None = None

    def run_ctags(self, root: Path) -> float:
        start = time.perf_counter()
        subprocess.run(["ctags", "--quiet", "--options=NONE", "-R", "-f", self.path, "."], cwd=root, check=True,
                       stderr=subprocess.DEVNULL)
        return time.perf_counter() - start

    def names(self) -> list[str]:
        """The distinct names that are identifiers, sorted."""
        if self.known_names is None:
            with self.path.open("rb") as lines:
                names = {line[:line.index(b"\t")] for line in lines}
            texts = (name.decode("ascii", "replace") for name in names)
            self.known_names = sorted(name for name in texts
                                      if name.isidentifier() and not name.startswith(("__anon", "Anonymous")))
        return self.known_names

    def forget_names(self) -> None:
        self.known_names = None

    def files_defining(self, names: list[str]) -> dict[str, set[str]]:
        files: dict[bytes, set[str]] = {name.encode(): set() for name in names}
        with self.path.open("rb") as lines:
            for line in lines:
                name, path, _ = line.split(b"\t", 2)
                if name in files:
                    files[name].add(path.decode().removeprefix("./"))
        return {name.decode(): paths for name, paths in files.items()}


def sample_of(root: Path, step: int) -> Path:
    """Every so many of its files, by size, so that the sample has its share of the huge ones."""
    sample = root.with_name(f"{root.name}-1-in-{step}")
    shutil.rmtree(sample, ignore_errors=True)
    files = sorted((path.stat().st_size, path) for path in root.rglob("*") if path.is_file() and not path.is_symlink())
    for _, path in files[::-1][step // 2::step]:
        (sample / path.relative_to(root)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, sample / path.relative_to(root))
    return sample

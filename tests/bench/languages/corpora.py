"""The real code that each language is measured on. Debian's packages are those of the release that runs this."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..downloads import filling, unpack_debs, unpack_npm, unpack_source
from . import parsers
from .parsers import Parser

# Where Debian keeps each language's libraries.
LIBRARY_FOLDERS = ["usr/lib/python3/dist-packages", "usr/share/gocode/src", "usr/share/cargo/registry/*",
                   "usr/share/rubygems-integration/all/gems/*", "usr/lib/ruby/vendor_ruby", "usr/share/php"]


@dataclass(frozen=True)
class Project:
    """Every file of the language below some folders of a package, but for those in a folder named generated."""

    unpack: Callable[[Path, str], Path]
    package: str
    folders: str = "."

    @property
    def name(self) -> str:
        return self.package.lstrip("@").partition("@")[0].replace("/", "-")

    def copy(self, packages: Path, suffixes: list[str], root: Path) -> None:
        top = self.unpack(packages / self.name, self.package)
        files = [path for folder in self.folders.split() for path in (top / folder).rglob("*")
                 if path.suffix in suffixes and path.is_file() and not path.is_symlink()
                 and "generated" not in path.relative_to(top).parts]
        if not files:
            raise RuntimeError(f"{self.package} has no {' or '.join(suffixes)} files in {self.folders}")
        for path in files:
            copy = root / self.name / path.relative_to(top)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)


def npm(folder: Path, package: str) -> Path:
    return next(unpack_npm(folder, [package]).iterdir())


def deb(folder: Path, package: str) -> Path:
    top = unpack_debs(folder, [package])
    return next(path for pattern in LIBRARY_FOLDERS for path in top.glob(pattern))


@dataclass(frozen=True)
class Language:
    parser: Parser
    suffixes: str
    projects: list[Project]

    def prepare(self, work: Path, name: str) -> Path:
        root = work / "corpora" / name
        for folder in (root.parent, work / "packages"):
            folder.mkdir(exist_ok=True)
        if not root.exists():
            with filling(root) as partial:
                for project in self.projects:
                    project.copy(work / "packages", self.suffixes.split(), partial)
        return root


LANGUAGES = {
    "typescript": Language(parsers.TYPESCRIPT, ".ts", [
        Project(npm, "rxjs@7.8.1", "src"),
        Project(npm, "mobx@6.12.0", "src"),
        Project(npm, "@tanstack/query-core@5.28.0", "src"),
        Project(npm, "@trpc/server@10.45.2", "src"),
        Project(npm, "@apollo/server@4.10.0", "src"),
        Project(npm, "@xterm/xterm@5.5.0", "src typings"),
        Project(npm, "@tldraw/editor@2.0.2", "src"),
    ]),
    "tsx": Language(parsers.TYPESCRIPT, ".tsx", [
        Project(npm, "@blueprintjs/core@5.10.0", "src"),
        Project(npm, "react-native-paper@5.12.3", "src"),
        Project(npm, "@tldraw/editor@2.0.2", "src"),
        Project(npm, "tldraw@2.0.2", "src"),
    ]),
    "javascript": Language(parsers.TYPESCRIPT, ".js .jsx", [
        Project(npm, "express@4.19.2", "lib"),
        Project(npm, "mongoose@8.2.2", "lib"),
        Project(npm, "eslint@8.57.0", "lib"),
        Project(npm, "undici@6.10.1", "lib/core lib/dispatcher lib/handler lib/api lib/web"),
        Project(npm, "leaflet@1.9.4", "src"),
        Project(npm, "react-dates@21.8.0", "src"),
    ]),
    "python": Language(parsers.PYTHON, ".py", [
        Project(deb, "python3-django", "django/db django/core django/forms django/utils"),
        Project(deb, "python3-flask"),
        Project(deb, "python3-requests"),
        Project(deb, "python3-rich"),
        Project(deb, "python3-sqlalchemy", "sqlalchemy/orm"),
    ]),
    "go": Language(parsers.GO, ".go", [
        Project(deb, "golang-github-spf13-cobra-dev"),
        Project(deb, "golang-github-gin-gonic-gin-dev"),
        Project(deb, "golang-github-prometheus-client-golang-dev"),
        Project(deb, "golang-google-grpc-dev"),
    ]),
    "java": Language(parsers.JAVA, ".java", [
        Project(unpack_source, "guava-libraries", "guava/src/com/google/common/base guava/src/com/google/common/cache"),
        Project(unpack_source, "libcommons-lang3-java", "src/main"),
        Project(unpack_source, "jsoup", "src/main"),
        Project(unpack_source, "jackson-core", "src/main"),
    ]),
    "c": Language(parsers.CLANG, ".c .h", [
        Project(unpack_source, "lua5.4", "src"),
        Project(unpack_source, "libuv1", "include src"),
        Project(unpack_source, "jq", "src"),
        Project(unpack_source, "redis", "deps/hiredis"),
        Project(unpack_source, "libyaml", "include src"),
        Project(unpack_source, "lz4", "lib"),
    ]),
    "cpp": Language(parsers.CLANG, ".cc .cpp .h", [
        Project(unpack_source, "yaml-cpp", "include src"),
        Project(unpack_source, "fmtlib", "include src"),
        Project(unpack_source, "ninja-build", "src"),
        Project(unpack_source, "re2", "re2 util"),
    ]),
    "rust": Language(parsers.RUST, ".rs", [
        Project(deb, "librust-tokio-dev", "src"),
        Project(deb, "librust-regex-syntax-dev", "src"),
        Project(deb, "librust-serde-json-dev", "src"),
        Project(deb, "librust-clap-dev", "src"),
    ]),
    "ruby": Language(parsers.RUBY, ".rb", [
        Project(deb, "ruby-activerecord"),
        Project(deb, "ruby-activesupport"),
        Project(deb, "ruby-rack"),
        Project(deb, "ruby-sinatra"),
    ]),
    "php": Language(parsers.PHP, ".php", [
        Project(deb, "composer"),
        Project(deb, "php-twig"),
        Project(deb, "php-symfony-console"),
        Project(deb, "php-monolog"),
        Project(deb, "php-guzzlehttp-guzzle"),
    ]),
    "csharp": Language(parsers.CSHARP, ".cs", [
        Project(unpack_source, "newtonsoft-json", "Src/Newtonsoft.Json"),
        Project(unpack_source, "keepass2", "KeePassLib"),
        Project(unpack_source, "nunit", "src/NUnitFramework/framework src/NUnitCore/core"),
    ]),
}

"""Builds and runs the oracles. Each reads paths from its standard input, and prints rows as README.md describes."""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..downloads import unpack_npm

ORACLES = Path(__file__).parent / "oracles"
CRATES = Path("/usr/share/cargo/registry")
CARGO_MANIFEST = """
package = { name = "oracle", version = "0.0.0", edition = "2021" }
bin = [{ name = "oracle", path = "oracle.rs" }]

[dependencies]
proc-macro2 = { version = "1", features = ["span-locations"] }
quote = "1"
syn = { version = "1", features = ["full", "visit"] }
"""
Command = list[str | Path]


class MissingParser(Exception):
    """The argument names what to install."""


@dataclass(frozen=True)
class Parser:
    source: str
    # Given the oracle's source and a folder to build in, returns the command that runs the oracle.
    build: Callable[[Path, Path], Command]


def find_program(name: str, package: str) -> str:
    if path := shutil.which(name):
        return path
    raise MissingParser(package)


def build_typescript(source: Path, folder: Path) -> Command:
    node = find_program("node", "nodejs and npm")
    if not (modules := folder / "node_modules").exists():
        unpack_npm(modules, ["typescript@5.6.3", "@types/node@18.19.50"])
        (modules / "@types").mkdir()
        next(modules.glob("typescript-*")).rename(modules / "typescript")
        next(modules.glob("types-node-*")).rename(modules / "@types/node")
    shutil.copy(source, folder)
    subprocess.run([node, modules / "typescript/lib/tsc.js", "--strict", "--skipLibCheck", "--target", "es2022",
                    "--module", "node16", source.name], cwd=folder, check=True)
    return [node, folder / f"{source.stem}.js"]


def require(command: Command, packages: str) -> None:
    if subprocess.run(command, capture_output=True).returncode:
        raise MissingParser(packages)


def build_go(source: Path, folder: Path) -> Command:
    go = shutil.which("go") or find_program("/usr/lib/go-1.19/bin/go", "golang-go")
    subprocess.run([go, "build", "-o", folder / "oracle", source], check=True)
    return [folder / "oracle"]


def build_java(source: Path, folder: Path) -> Command:
    javac = Path(find_program("javac", "default-jdk-headless")).resolve()
    subprocess.run([javac, "-d", folder, source], check=True)
    return [javac.with_name("java"), "-cp", folder, source.stem]


def build_clang(source: Path, _: Path) -> Command:
    packages = "clang, g++, libclang-dev and python3-clang"
    require([sys.executable, "-c", "from clang import cindex; cindex.Index.create()"], packages)
    resources = subprocess.check_output([find_program("clang", packages), "-print-resource-dir"], text=True).strip()
    return [sys.executable, source, f"-resource-dir={resources}"]


def build_rust(source: Path, folder: Path) -> Command:
    cargo = find_program("cargo", "cargo and librust-syn-dev")
    if not any(CRATES.glob("syn-1.*")):
        raise MissingParser("librust-syn-dev")
    shutil.copy(source, folder)
    (folder / "Cargo.toml").write_text(CARGO_MANIFEST)
    subprocess.run([cargo, "build", "--quiet", "--offline", "--target-dir=target",
                    "--config", 'source.crates-io.replace-with="debian"',
                    "--config", f'source.debian.directory="{CRATES}"'], cwd=folder, check=True)
    return [folder / "target/debug/oracle"]


def build_php(source: Path, _: Path) -> Command:
    php = find_program("php", "php-cli and php-parser")
    require([php, "-r", "require 'PhpParser/autoload.php';"], "php-parser")
    return [php, source]


def build_csharp(source: Path, folder: Path) -> Command:
    """Compiles against the SDK's own copy of Roslyn, so nothing is downloaded."""
    packages = "the .NET SDK, such as conda-forge's dotnet-sdk, and put dotnet on PATH or its folder in DOTNET_ROOT"
    dotnet = Path(shutil.which("dotnet", path=os.environ.get("DOTNET_ROOT")) or find_program("dotnet", packages))
    home = dotnet.resolve().parent
    roslyn, runtime = (max(home.glob(each), default=None)
                       for each in ("sdk/*/Roslyn/bincore", "shared/Microsoft.NETCore.App/*"))
    if not roslyn or not runtime:
        raise MissingParser(packages)
    libraries = [shutil.copy(roslyn / f"Microsoft.CodeAnalysis{part}.dll", folder) for part in ("", ".CSharp")]
    shutil.copy(roslyn / "csc.runtimeconfig.json", folder / "Oracle.runtimeconfig.json")
    run: Command = ["env", "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1", dotnet]
    subprocess.run([*run, roslyn / "csc.dll", "-nologo", "-nowarn:1701", f"-out:{folder}/Oracle.dll", source,
                    *(f"-r:{each}" for each in [*libraries, *runtime.glob("System*.dll")])], check=True)
    return [*run, folder / "Oracle.dll"]


TYPESCRIPT = Parser("oracle.ts", build_typescript)
PYTHON = Parser("python_oracle.py", lambda source, _: [sys.executable, source])
GO = Parser("oracle.go", build_go)
JAVA = Parser("Oracle.java", build_java)
CLANG = Parser("clang_oracle.py", build_clang)
RUST = Parser("oracle.rs", build_rust)
RUBY = Parser("oracle.rb", lambda source, _: [find_program("ruby", "ruby"), "-W0", source])
PHP = Parser("oracle.php", build_php)
CSHARP = Parser("Oracle.cs", build_csharp)


def run_oracle(parser: Parser, root: Path, work: Path) -> Path:
    """Returns the file of the oracle's rows, which is kept until the oracle or the list of files changes."""
    source = ORACLES / parser.source
    paths = "".join(f"{path.relative_to(root)}\n" for path in sorted(root.rglob("*")) if path.is_file()).encode()
    folder = work / "oracles" / source.suffix[1:]
    rows = folder / f"{root.name}-{hashlib.sha256(source.read_bytes() + paths).hexdigest()[:12]}.tsv"
    if not rows.exists():
        folder.mkdir(parents=True, exist_ok=True)
        command = parser.build(source, folder)
        rows.write_bytes(subprocess.run(command, cwd=root, input=paths, stdout=subprocess.PIPE, check=True).stdout)
    return rows

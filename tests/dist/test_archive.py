"""The archive of `make dist`, in roots that have only Debian's essential packages. `make test-dist` runs these."""

import functools
import http.server
import json
import os
import re
import shutil
import ssl
import subprocess
import threading
from pathlib import Path

import pytest

from client import PATIENCE, Client

# Where the archive is, as seen from within the root.
PREFIX = "/tmp/some where/tag seek"
SOURCES = {"net.c": "int tcp_v4_connect(void) { return 0; } /* unable to mount root */\n",
           "box.ts": "class Box { constructor(private width: number) {} }\n"}


class Bare:
    """A bare root, whose /tmp is the folder of a workspace. Only a link to tagseek is on its PATH."""

    def __init__(self, root, workspace, unpacked):
        self.root, self.workspace = Path(root).resolve(), workspace
        self.prefix = self.outside(PREFIX)
        shutil.copytree(unpacked, self.prefix, symlinks=True, copy_function=os.link)
        self.env = {"HOME": "/tmp/home", "PATH": "/tmp/bin:/usr/bin:/bin"}
        self.outside("/tmp/bin").mkdir()
        self.outside("/tmp/bin/tagseek").symlink_to(f"{PREFIX}/bin/tagseek")
        workspace.write(SOURCES)

    def outside(self, path):
        return self.workspace.folder / path.removeprefix("/tmp/")

    def command(self, *arguments):
        return [Path(__file__).with_name("enter"), self.root, self.workspace.folder,
                *(f"{name}={value}" for name, value in self.env.items()), *arguments]

    def run(self, *arguments, status=0):
        done = subprocess.run(self.command(*arguments), capture_output=True, text=True, stdin=subprocess.DEVNULL,
                              timeout=PATIENCE)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def first(self, *arguments):
        return self.run("tagseek", *arguments).stdout.splitlines()[0]

    def doctor(self, program="tagseek", status=0):
        lines = self.run(program, "doctor", "--json", status=status).stdout.splitlines()
        return {each["check"]: each["detail"] for each in map(json.loads, lines)}

    def script(self, path, code):
        self.outside(path).write_text(f"#!/bin/sh\n{code}\n")
        self.outside(path).chmod(0o755)


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unpacked")
    subprocess.run(["tar", "-xzf", os.environ["TAGSEEK_ARCHIVE"], "-C", folder], check=True)
    (top,) = folder.iterdir()
    return top


@pytest.fixture(params=os.environ["TAGSEEK_ROOTS"].split(), ids=os.path.basename)
def bare(request, workspace, unpacked):
    return Bare(request.param, workspace, unpacked)


def test_every_kind_of_search_with_both_taggers(bare):
    bare.run("sh", "-c", "command -v ctags || command -v git || command -v rg || exit 9", status=9)
    assert bare.first("find", "tcpv4con").startswith("net.c:1:5:")
    assert bare.first("symbols", "width").startswith("box.ts:1:33:")
    assert bare.first("search", "mount", "unable").startswith("net.c:1:")
    assert bare.first("grep", r"v\d_\w+").startswith("net.c:1:9:")
    bare.outside("/tmp/bin/rg").symlink_to("tagseek")
    assert bare.run("rg", "-o", r"tcp_\w+").stdout == "net.c:tcp_v4_connect\n"


def test_the_language_server_and_the_watcher(bare):
    server = Client(bare.command("tagseek", "--stdio"))
    try:
        server.initialize(Path("/tmp/root"))
        bare.workspace.write({"new.c": "int written_later;\n"})
        server.sync()
        assert [each["name"] for each in server.symbols("wrilat")] == ["written_later"]
        assert server.notifications("window/showMessage") == []
    finally:
        assert server.close() == 0
    bare.run("tagseek", "watch", "--detach", "--idle-timeout", "60")
    try:
        assert "watcher  tagseek watch" in bare.run("tagseek", "status").stdout
    finally:
        bare.run("tagseek", "watch", "--stop")


def test_archives_exports_history_and_encodings(bare):
    workspace = bare.workspace
    workspace.write({"old.c": "/* これは日本語で書かれた古いファイルの説明です。 */\nint legacy;\n".encode("cp932")})
    workspace.pack("lib.tar.xz", {"packed.c": "int in_archive;\n"})
    workspace.git("init")
    workspace.git("add", "net.c")
    workspace.git("commit", "-m", "Mend the overflow")
    assert "packed.c:1:5:" in bare.first("symbols", "in_archive")
    assert bare.first("search", "history:overflow").startswith("net.c")
    assert bare.first("grep", "日本語").startswith("old.c:1:")
    bare.run("tagseek", "index", "--export", "/tmp/team.index")
    bare.run("tagseek", "index", "--index-dir", "/tmp/other", "--import", "/tmp/team.index")
    assert bare.first("symbols", "--index-dir", "/tmp/other", "--no-sync", "legacy").startswith("old.c:2:5:")


def test_doctor_names_the_bundled_files_after_a_move_and_the_index_stays(bare):
    bare.run("tagseek", "index")
    generation = next(bare.workspace.cache.glob("*/v*/current")).readlink()
    bare.prefix.rename(bare.outside("/tmp/moved: é"))
    report = bare.doctor("/tmp/moved: é/bin/tagseek")
    assert report["ctags"].endswith("(/tmp/moved: é/libexec/tagseek/ctags)")
    assert report["grammars"].endswith("(/tmp/moved: é/libexec/tagseek/tagseek-tagger)")
    assert re.fullmatch(r"(lib\S+; ){4}HTTPS trusts /tmp/moved: é/share/tagseek/ca-certificates.crt", report["runtime"])
    assert next(bare.workspace.cache.glob("*/v*/current")).readlink() == generation


def test_doctor_says_what_a_missing_library_costs(bare):
    next(bare.prefix.glob("lib/tagseek/libgit2.*")).unlink()
    assert "no library for reading Git's history (libgit2.so" in bare.doctor()["runtime"]


def test_only_glibc_comes_from_the_system_and_every_bundled_library_is_used(bare):
    bare.env |= {"LD_DEBUG": "libs", "LD_DEBUG_OUTPUT": "/tmp/loaded"}
    bare.doctor()
    loaded = {os.path.normpath(path) for log in bare.workspace.folder.glob("loaded.*")
              for path in re.findall("calling init: (.+)", log.read_text())}
    glibc = {Path(line).name for listing in bare.root.glob("var/lib/dpkg/info/libc[6-]*.list")
             for line in listing.read_text().splitlines()}
    assert {path for path in loaded if Path(path).name not in glibc and ".so" in path} == {
        f"{PREFIX}/lib/tagseek/{path.name}" for path in bare.prefix.glob("lib/tagseek/*")}


def test_the_setting_chooses_another_ctags_and_path_does_not(bare):
    bare.script("/tmp/bin/ctags", f'exec "{PREFIX}/libexec/tagseek/ctags" "$@"')
    assert bare.doctor()["ctags"].endswith(f"({PREFIX}/libexec/tagseek/ctags)")
    bare.workspace.set_for_user(ctagsPath="/tmp/bin/ctags")
    assert bare.doctor()["ctags"].endswith("(/tmp/bin/ctags)")


def test_git_gets_nothing_of_the_bundle_in_its_environment(bare):
    bare.script("/tmp/bin/git", "env >> /tmp/environment; exit 1")
    bare.workspace.set_for_user(roots=["file:///tmp/library.git"])
    bare.run("tagseek", "index")
    environment = bare.outside("/tmp/environment").read_text()
    assert "HOME=/tmp/home" in environment
    assert not re.findall(rf"^(?:LD_|GCONV_|SSL_|CURL_).*|.*{PREFIX}.*", environment, re.M)


@pytest.fixture
def certificate(workspace):
    """That of an HTTPS server on the loopback interface, from which the workspace takes an extra root."""
    key, certificate = workspace.folder / "key.pem", workspace.folder / "certificate.pem"
    workspace.tool("openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-keyout", key, "-out", certificate,
                   "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1")
    site = workspace.pack("../site/sdk.tar.gz", {"sdk.c": "int downloaded;\n"}).parent
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with http.server.HTTPServer(("127.0.0.1", 0),
                                functools.partial(http.server.SimpleHTTPRequestHandler, directory=site)) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        workspace.set_for_user(roots=[f"https://127.0.0.1:{server.server_port}/sdk.tar.gz"])
        yield certificate
        server.shutdown()


@pytest.mark.parametrize("trusted_by", ["bundle", "SSL_CERT_FILE"])
def test_https_verifies_certificates(bare, certificate, trusted_by):
    assert "certificate verification failed" in bare.run("tagseek", "symbols", "downloaded", status=1).stderr
    if trusted_by == "bundle":
        authorities = bare.prefix / "share/tagseek/ca-certificates.crt"
        text = authorities.read_text()
        assert text.count("BEGIN CERTIFICATE") > 100
        authorities.unlink()
        authorities.write_text(text + certificate.read_text())
    else:
        bare.env["SSL_CERT_FILE"] = "/tmp/certificate.pem"
    bare.run("tagseek", "index", "--rebuild")
    assert "sdk.c:1:5:" in bare.first("symbols", "downloaded")


def test_every_file_of_others_has_its_licence_and_source(unpacked):
    licences = unpacked / "share/doc/tagseek/licenses"
    text = (licences / "README.md").read_text()
    rows = dict(re.findall(r"^\| `(\S+)` \| \[(\S+)\]\S+ \S+ \| \[\S+=\S+\]\(https://", text, re.M))
    files = {str(path.relative_to(unpacked)) for folder in ["lib", "libexec", "share/tagseek"]
             for path in (unpacked / folder).rglob("*") if path.is_file()}
    assert set(rows) == files - {"libexec/tagseek/tagseek-tagger"}
    for package in rows.values():
        assert re.search("copyright", (licences / package).read_text(), re.I)
    assert (licences / "common-licenses/GPL-2").exists()
    assert set(re.findall(r"npm pack tree-sitter-(\S+)@", text)) == set(
        re.findall(r"==> (\S+)/LICENSE", (licences / "../LICENSE.grammars").read_text())) >= {"typescript"}

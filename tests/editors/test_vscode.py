import json
import os
import platform
import re
import shlex
import shutil
import signal
import subprocess
from urllib.parse import quote


def package_clangd(project):
    folder, tools = project.folder / "clangd", project.repository / "build/vscode/node_modules"
    manifest = {"name": "clangd", "publisher": "test", "version": "1.0.0", "engines": {"vscode": "^1.91.0"},
                "main": "main.js", "activationEvents": ["onLanguage:c"]}
    project.write({"package.json": json.dumps(manifest)}, folder)
    for command in ([tools / ".bin/esbuild", project.repository / "tests/editors/vscode/clangd.mjs", "--bundle",
                     "--platform=node", "--external:vscode", "--outfile=main.js"],
                    [tools / ".bin/vsce", "package", "--no-dependencies", "--allow-missing-repository",
                     "--skip-license", "--out", "../clangd.vsix"]):
        subprocess.run(command, cwd=folder, env=os.environ | {"NODE_PATH": str(tools)}, check=True)
    return project.folder / "clangd.vsix"


def play(project, scenes, query, extensions=(), options=(), package="tagseek.vsix"):
    """Runs a list of scenes of scenes.mjs in a workbench that has our extension."""
    installed = project.repository / "build/workbench"
    settings = {"workbench.startupEditor": "none", "workbench.colorTheme": "Default Dark Modern", "git.enabled": False,
                "editor.unicodeHighlight.ambiguousCharacters": False, "security.workspace.trust.startupPrompt": "never"}
    project.write({"data/User/settings.json": json.dumps(settings)}, project.folder)
    # The workbench takes its PATH from a login shell.
    project.write({".profile": f"PATH={shlex.quote(project.env['PATH'])}\n"}, project.home)
    env = project.env | {"EXTENSIONS_GALLERY": "{}", "SHELL": "/bin/sh", "CHROMIUM": shutil.which("chromium")}
    command = ["node", installed / "node_modules/code-server/out/node/entry.js", "--disable-telemetry",
               "--disable-update-check", "--user-data-dir", project.folder / "data",
               "--extensions-dir", project.folder / "extensions"]
    subprocess.run([*command, "--install-extension", project.repository / "build" / package,
                    *(f"--install-extension={each}" for each in extensions)], env=env, check=True, capture_output=True)
    # Some ways of unpacking a .vsix drop the execute bits.
    for path in project.folder.glob("extensions/*/server/**/*"):
        path.chmod(0o755 if path.is_dir() else 0o644)
    with subprocess.Popen([*command, "--bind-addr", "127.0.0.1:0", "--auth", "none", *options,
                           "--disable-proxy"], env=env, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True,
                          start_new_session=True) as workbench:
        try:
            address = next(found[0] for line in workbench.stdout if (found := re.search(r"http://127\S+", line)))
            done = subprocess.run(["node", project.repository / "tests/editors/vscode/scenes.mjs", installed,
                                   f"{address}?{query}", scenes],
                                  cwd=project.root, env=env, capture_output=True, text=True, timeout=600)
        finally:
            os.killpg(workbench.pid, signal.SIGTERM)
    assert done.returncode == 0, done.stderr


def test_an_untrusted_workspace_chooses_no_program_and_no_other_place(project, sent):
    ran = project.folder / "ran"
    for name, real in [("tagseek", project.folder / "bin/tagseek"), ("ctags", shutil.which("ctags"))]:
        project.write({f"own/{name}": f'#!/bin/sh\nmkdir -p {ran}/{name}\nexec {real} "$@"\n'})
        (project.root / "own" / name).chmod(0o755)
    settings = {"path": str(project.root / "own/tagseek"), "ctagsPath": str(project.root / "own/ctags"),
                "roots": [str(project.folder / "outside")], "exclude": ["shapes.py"]}
    project.write({".vscode/settings.json": json.dumps({f"tagseek.{key}": each for key, each in settings.items()}),
                   "../outside/far.py": "class Circle_outside: pass\n", "near.py": "class Circle_inside: pass\n"})
    play(project, "trust", f"folder={quote(str(project.root))}")
    # The scene ends by granting trust, which shows that these settings do work.
    assert sorted(path.name for path in ran.iterdir()) == ["ctags", "tagseek"]


def test_a_platforms_package_needs_nothing_else_and_the_setting_wins(project, without_server):
    project.write({"box.ts": "class Box { constructor(private width: number) {} }\n"})
    chosen = project.folder / "chosen"
    chosen.write_text(f'#!/bin/sh\ntouch {chosen}.ran\nexec {project.program} "$@"\n')
    chosen.chmod(0o755)
    project.env["CHOSEN"] = str(chosen)
    architecture = {"x86_64": "x64", "aarch64": "arm64"}[platform.machine()]
    play(project, "bundled", f"folder={quote(str(project.root))}", options=["--disable-workspace-trust"],
         package=f"tagseek-linux-{architecture}.vsix")
    assert (project.folder / "chosen.ran").exists()


def test_vs_code_restricts_whatever_a_workspaces_own_file_may_not_set(project):
    manifest = json.loads((project.repository / "editors/vscode/package.json").read_text())
    source = (project.repository / "server/settings/settings.c").read_text()
    refused = {f"tagseek.{key}" for key in re.findall(r'\{"(\w+)", set_[^}]*"\}', source)}
    restricted = manifest["capabilities"]["untrustedWorkspaces"]["restrictedConfigurations"]
    assert set(restricted) == refused | {"tagseek.path"}


def test_the_packaged_extension_in_a_workbench_with_two_folders(project, sent):
    project.write({"second/far.py": "class Far: pass\n",
                   "both.code-workspace": json.dumps({"folders": [{"path": "root"}, {"path": "second"}]})},
                  project.folder)
    play(project, "features", f"workspace={quote(str(project.folder))}/both.code-workspace",
         [package_clangd(project)], ["--disable-workspace-trust"])
    uri = project.root.as_uri()
    assert {params.get("uri") for params in sent("tagseek/find")} >= {f"{uri}/tool.awk"}
    assert {params.get("uri") for params in sent("tagseek/symbols")} >= {f"{uri}/net/tcp.c"}
    assert sent("tagseek/picked")[:2] == [{"uri": f"{uri}/net/tcp.c", "name": "tcp_v4_connect"},
                                          {"uri": f"{uri}/tool.awk"}]
    assert {"uri": f"{uri}/many.sh"} in sent("tagseek/picked")


def test_the_extension_offers_just_the_servers_settings_with_their_defaults(project):
    manifest = json.loads((project.repository / "editors/vscode/package.json").read_text())
    defaults = {key.removeprefix("tagseek."): schema["default"]
                for key, schema in manifest["contributes"]["configuration"]["properties"].items()
                if key not in ("tagseek.path", "tagseek.yieldToOtherServers")}
    source = (project.repository / "server/settings/settings.c").read_text()
    assert set(defaults) == set(re.findall(r'\{"(\w+)", set_', source))
    assert project.start(settings=defaults).shown() == []

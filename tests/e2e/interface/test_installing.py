"""make install, the manual page, and the completions in their shells."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).parents[3]


@pytest.fixture
def prefix(workspace):
    program = Path(workspace.program)
    workspace.env = {name: value for name, value in workspace.env.items() if not name.startswith("MAKE")}
    workspace.make = lambda goal: workspace.tool("make", "-C", REPOSITORY, goal, f"BUILD={program.parent}", "-o",
                                                 program, "-o", "tagger", f"DESTDIR={workspace.folder}/staged area",
                                                 "PREFIX=/opt")
    workspace.make("install")
    return workspace.folder / "staged area/opt"


def test_it_works_where_it_is_installed_and_uninstalls_whole(workspace, prefix):
    workspace.write({"a.c": "int found;"})
    assert workspace.tool(prefix / "bin/tagseek", "symbols", "found").startswith("a.c:1:5:")
    workspace.write({"b.ts": "class Box { constructor(private width: number) {} }"})
    assert workspace.tool(prefix / "bin/tagseek", "symbols", "width").startswith("b.ts:1:33:")
    assert f"({prefix}/libexec/tagseek/tagseek-tagger)" in workspace.tool(prefix / "bin/tagseek", "doctor")
    assert "typescript/LICENSE" in (prefix / "share/doc/tagseek/LICENSE.grammars").read_text()
    assert (prefix / "share/nvim/site/pack/tagseek/opt/tagseek/plugin/tagseek.lua").exists()
    for page in prefix.glob("share/doc/tagseek/**/*.md"):
        for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", re.sub("`.*?`", "", page.read_text())):
            text = (page.parent / (target or page.name)).read_text(errors="replace")
            assert not heading or re.search(rf"^#+ {heading.replace('-', '.')}$", re.sub("[/+]", "", text.lower()),
                                            re.M)
    workspace.make("uninstall")
    assert [path for path in prefix.rglob("*") if path.is_file()] == []


def test_a_ctags_among_the_helpers_comes_before_path_but_after_the_setting(workspace, prefix):
    bundled = prefix / "libexec/tagseek/ctags"
    bundled.symlink_to(shutil.which("ctags"))
    (workspace.folder / "link").symlink_to(prefix / "bin/tagseek")
    assert f"({bundled})" in workspace.tool(workspace.folder / "link", "doctor")
    workspace.set_for_user(ctagsPath="ctags")
    assert "(ctags)" in workspace.tool(prefix / "bin/tagseek", "doctor")


def test_doctor_names_the_certificates_and_fails_on_a_wrong_file(workspace):
    workspace.env["SSL_CERT_FILE"] = str(workspace.root / "own.pem")
    (failed,) = [each for each in workspace.run_json("doctor", status=2) if not each["ok"]]
    assert "SSL_CERT_FILE" in failed["detail"] and "No such file" in failed["detail"]
    workspace.write({"own.pem": ""})
    assert f"HTTPS trusts {workspace.root}/own.pem" in workspace.run("doctor").stdout


def test_the_manual_page_has_every_option_and_formats_cleanly(workspace, prefix):
    done = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rHY=0", prefix / "share/man/man1/tagseek.1"],
                          capture_output=True, text=True, check=True)
    options = set(re.findall(r"--[a-z-]+", workspace.run("--help").stdout))
    assert done.stderr == "" and len(options) > 30 and options <= set(re.findall(r"--[a-z-]+", done.stdout))


def complete_in_bash(workspace, prefix, line):
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _tagseek; echo "${COMPREPLY[@]}"'
    return workspace.tool("bash", "-c", script, prefix / "share/bash-completion/completions/tagseek", *line.split())


def complete_in_fish(workspace, prefix, line):
    return workspace.tool("fish", "-N", "-c", "source $argv[1]; complete -C $argv[2]",
                          prefix / "share/fish/vendor_completions.d/tagseek.fish", line)


def complete_in_zsh(workspace, prefix, line):
    """Types the line and a tab into a shell, in which tagseek only prints its arguments."""
    workspace.write({".zshrc": f"fpath=('{prefix}/share/zsh/site-functions' $fpath); autoload compinit; compinit -uD\n"
                               'tagseek() { print -r -- "$@[-1]" > ~/completed; exit }; PS1=ready:\n'}, workspace.home)
    workspace.env["TERM"] = "xterm"
    workspace.tool("zsh", "-fc", 'zmodload zsh/zpty; zpty z zsh -d -i; zpty -r z x "*ready:*"; zpty -w z "$0"; '
                   "zpty -r z", line + "\t")
    return (workspace.home / "completed").read_text()


@pytest.mark.parametrize("complete", [complete_in_bash, complete_in_fish, complete_in_zsh])
def test_completions(workspace, prefix, complete):
    expected = {"tagseek sym": "symbols", "tagseek index --reb": "--rebuild", "tagseek saved rem": "remove",
                "tagseek grep x --vim": "--vimgrep", "tagseek symbols x --lim": "--limit"}
    assert {line: complete(workspace, prefix, line).split()[0] for line in expected} == expected

import re
import shutil
import subprocess

import pytest


def emacs(project, *arguments):
    done = subprocess.run(["emacs", "--batch", "--eval", "(package-initialize)", *arguments], cwd=project.root,
                          env=project.env, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr[-4000:]
    # Installing compiles the package, which warns of what is obsolete.
    assert not re.findall(r".*tagseek\.el.*Warning.*|.*(?:obsolete|deprecated).*", done.stderr)
    return done.stdout


def play(project, scene, set_up=None):
    """By default the package is installed from a copy, which belongs to no checkout."""
    project.env["PACKAGE"] = shutil.copy(project.repository / "editors/emacs/tagseek.el", project.folder)
    emacs(project, "--eval", set_up or '(package-install-file (getenv "PACKAGE"))',
          "-l", project.repository / "tests/editors/emacs/scenes.el",
          "--eval", f"(ert-run-tests-batch-and-exit 'tagseek-{scene})")


def install_as_the_readme_says(project):
    (line,) = re.findall(r"^\(package-install-file [^;]*\)", (project.repository / "README.md").read_text(), re.M)
    emacs(project, "--eval", line)


@pytest.mark.parametrize("scene", ["pickers", "outside-edits", "eglot", "beside-clangd", "missing-program",
                                   "embark", "embark-under-vertico"])
def test_emacs(project, scene):
    play(project, scene)


def test_the_one_box(project, sent):
    play(project, "one-box")
    uri = project.root.as_uri()
    assert sent("tagseek/find")[0]["uri"] == f"{uri}/main.c"
    assert sent("tagseek/symbols")[0]["uri"] == f"{uri}/log.c"
    assert sent("tagseek/picked")[:2] == [{"uri": f"{uri}/net/tcp.c", "name": "tcp_v4_connect"},
                                          {"uri": f"{uri}/shapes.py"}]


def test_a_later_emacs_takes_the_server_of_the_checkout_that_was_installed(project, built):
    install_as_the_readme_says(project)
    play(project, "finds-a-symbol", "(tagseek-mode)")


def test_a_compiled_link_to_the_checkout_as_straight_makes(project, built):
    link = project.home / "straight/build/tagseek/tagseek.el"
    link.parent.mkdir(parents=True)
    link.symlink_to(built / "editors/emacs/tagseek.el")
    emacs(project, "-f", "batch-byte-compile", link)
    play(project, "finds-a-symbol", '(load "~/straight/build/tagseek/tagseek.elc")')


def test_it_offers_to_build_the_server(project, unbuilt):
    install_as_the_readme_says(project)
    play(project, "builds", "nil")


def test_package_vc_installs_from_a_git_url(project, unbuilt):
    if emacs(project, "--eval", "(princ (fboundp 'package-vc-install))") == "nil":
        pytest.skip("package-vc came with Emacs 29: see `make test-latest`")
    shutil.copytree(project.repository / "tests/editors/emacs", unbuilt / "tests/editors/emacs")
    shutil.copy(project.repository / ".elpaignore", unbuilt)
    for command in [["init"], ["add", "."], ["commit", "-m", "Add the package"]]:
        project.git(*command, cwd=unbuilt)
    (form,) = re.findall(r"\(package-vc-install .*\)\)", (project.repository / "docs/installing.md").read_text())
    emacs(project, "--eval", "(setq package-archives nil)", "--eval", form.replace("URL", unbuilt.as_uri()))
    play(project, "builds", "nil")
    assert (project.home / ".emacs.d/elpa/tagseek/build/tagseek").exists() and not (unbuilt / "build").exists()


def test_outside_a_checkout_it_says_to_install_the_server(project, without_server):
    play(project, "nothing-to-build")

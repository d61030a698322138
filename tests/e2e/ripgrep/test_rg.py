"""`tagseek rg`: its use of the index, the commands that editors run, and what it leaves to the real ripgrep."""

import gzip
import json
import os
import pty
import re
import shutil
import subprocess

import pytest

from waiting import eventually

RIPGREP = shutil.which("rg")
FILES = {"a.c": "int needle;\nint Needle_2;\n", "sub/b.py": "x = 1\r\nneedle()\r\n", "hay.c": "int hay;\n",
         ".hidden.c": "needle\n", ".git/config": "needle\n", ".gitignore": "*.log\n", "x.log": "needle\n",
         "z.txt.gz": gzip.compress(b"a needle\n")}


def run(workspace, *arguments, program=None, path="", **options):
    """Unless `path` has one, there is no real ripgrep to fall back on."""
    options = {"stdin": subprocess.DEVNULL, "cwd": workspace.root} | options
    return subprocess.run([*(program or [workspace.program, "rg"]), *arguments], env=workspace.env | {"PATH": path},
                          capture_output=True, text=True, errors="replace", **options)


def logged(workspace, *arguments, **options):
    """The sorted lines of a command's output, and its debug log."""
    log = workspace.folder / "log"
    log.write_text("")
    workspace.env["TAGSEEK_LOG"] = str(log)
    lines = sorted(run(workspace, *arguments, **options).stdout.splitlines())
    del workspace.env["TAGSEEK_LOG"]
    return lines, log.read_text()


def watch(workspace, files, **settings):
    workspace.write(files)
    workspace.set_for_user(**settings)
    workspace.run("index", "--optimize", "--root", ".")
    return workspace.start()


@pytest.mark.parametrize("line", [
    "--color=never --no-heading --with-filename --line-number --column --smart-case -- needle",  # Telescope
    "--files --color never",
    "--column --line-number --no-heading --color=always --smart-case -- needle",  # fzf.vim
    "--column --line-number --no-heading --color=always --smart-case --max-columns=4096 -e needle",  # fzf-lua
    "--color=never --files --hidden --follow -g !.git",
    "--null --line-buffered --color=never --max-columns=1000 --path-separator / --smart-case --no-heading "
    "--with-filename --line-number --search-zip -P -e ^(?=.*need)(?=.*le) .",  # consult
    "--hidden --no-require-git --ignore-case -g !**/.git --max-filesize 17179869184 --no-ignore-parent --follow --crlf "
    "--engine auto --regexp needle\\(\\)$|(?<=int.)needle --no-config --no-ignore-global --json -- .",  # VS Code
    "--files --hidden --case-sensitive --no-require-git -g !**/.git --no-ignore-parent --follow --no-config",
    "--vimgrep -uu needle",  # Neovim's grepprg
])
def test_the_commands_of_editors(workspace, line):
    watch(workspace, FILES)
    tools = workspace.folder / "tools"
    tools.mkdir()
    (tools / "gzip").symlink_to(shutil.which("gzip"))
    ours, theirs = (run(workspace, *line.split(), program=program, path=str(tools)) for program in (None, [RIPGREP]))
    lines = [sorted(each for each in done.stdout.splitlines() if '"elapsed"' not in each) for done in (ours, theirs)]
    assert (ours.returncode, ours.stderr) == (0, "")
    assert lines[0] == lines[1] and len(lines[0]) > 2


def test_with_a_watcher_only_what_may_match_is_read(workspace):
    watch(workspace, {"a.c": "needle\n", "hay.c": "hay\n", "sub/b.c": "needle\n", "sub/hay.c": "hay\n"})
    lines, log = logged(workspace, "needle")
    assert lines == ["a.c:needle", "sub/b.c:needle"] and "rg: no walk; reading 2 files" in log
    lines, log = logged(workspace, "needle", cwd=workspace.root / "sub")
    assert lines == ["b.c:needle"] and "rg: no walk; reading 1 files" in log
    assert run(workspace, "absent").returncode == 1
    assert "No files were searched" in run(workspace, "-tpy", "needle").stderr


def test_what_the_index_lacks_is_scanned(workspace):
    workspace.write({"outside.c": "needle\n"}, under=workspace.folder)
    workspace.write({".config/git/ignore": "mine\n"}, under=workspace.home)
    (workspace.root / "link").symlink_to(workspace.folder / "outside.c")
    watch(workspace, FILES | {"huge": "needle" + " " * 2000, "excluded/e.c": "needle\n", "CVS/Root": "needle\n",
                              "latin": b"caf\xe9 needle\n", "late": b"needle\n" + b"x\n" * 40 + b"\0", "mine": "needle",
                              "pdf": "%PDF-1.4 needle\n"}, maxFileSize=1000, exclude=["excluded"])
    for arguments in [["needle"], ["--hidden", "-L", "-a", "needle"], ["--no-ignore-global", "needle"], [r"\)\r"],
                      ["café"], ["-u", "needle"], ["-g", "*.log", "needle"], ["needle", "excluded", ".git"]]:
        expected = sorted(run(workspace, "-l", *arguments, program=[RIPGREP]).stdout.splitlines())
        assert logged(workspace, "-l", *arguments)[0] == expected, arguments
    assert "rg: no walk" in logged(workspace, "--hidden", "-L", "needle")[1]


def test_a_change_of_line_ends_alone_is_seen(workspace):
    watch(workspace, {"a.c": "one\ntwo\n"})
    assert run(workspace, "-c", r"o\s$").returncode == 1
    workspace.write({"a.c": "one\r\ntwo\r\n"})
    assert logged(workspace, "-c", r"o\s$")[0] == ["a.c:1"]


def test_without_a_watcher_an_old_index_hides_nothing(workspace):
    workspace.write({f"0/{i}": "" for i in range(10_000)})
    workspace.write({f"{i // 100}/{i}.txt": "hay\n" for i in range(900)} | {"9/old.txt": "needle\n"})
    workspace.run("index", "--optimize")
    workspace.write({"8/850.txt": "needle\n", "9/old.txt": "hay\n", "9/new.txt": "needle\n"})
    # A decompressor that waits for the log's word holds the search until the index has answered.
    workspace.write({"7/pause.gz": ""})
    script = '#!/bin/sh\nuntil /bin/grep -q "rg: the index" "$TAGSEEK_LOG"; do /bin/sleep 0.01; done\n'
    workspace.write({"tools/gzip": script}, under=workspace.folder)
    (workspace.folder / "tools/gzip").chmod(0o755)
    lines, log = logged(workspace, "-lz", "--sort", "path", "needle", path=str(workspace.folder / "tools"), timeout=60)
    assert lines == ["8/850.txt", "9/new.txt"]
    assert "rg: the index answered" in log and int(re.search(r"rg: (\d+) files ruled out", log)[1]) >= 90


def test_it_builds_no_index(workspace):
    workspace.write(FILES)
    assert run(workspace, "-l", "Needle").stdout == "a.c\n"
    assert not workspace.cache.exists()


def test_auto_watch_starts_a_watcher_where_there_is_an_index(workspace):
    workspace.write(FILES)
    workspace.run("index")
    run(workspace, "needle")
    workspace.run("watch", "--stop", status=1)
    workspace.set_for_user(autoWatch=True, watchIdleTimeout=60)
    done = run(workspace, "-l", "Needle")
    eventually(lambda: run(workspace, "watch", "--stop", program=[workspace.program]).returncode == 0)
    assert (done.stdout, done.stderr) == ("a.c\n", "")


def test_a_link_named_rg_and_the_configuration_file(workspace):
    workspace.write(FILES)
    link = workspace.folder / "rg"
    link.symlink_to(workspace.program)
    workspace.write({"rgrc": "# case\n--smart-case\n\n  --glob=!sub \n-n\n"}, under=workspace.folder)
    workspace.env["RIPGREP_CONFIG_PATH"] = str(workspace.folder / "rgrc")
    assert run(workspace, "needle", program=[link]).stdout == "a.c:1:int needle;\na.c:2:int Needle_2;\n"
    assert run(workspace, "-sN", "needle", program=[link]).stdout == "a.c:int needle;\n"
    assert run(workspace, "--no-config", "-c", "needle", "a.c", program=[link]).stdout == "1\n"


def test_stdin_is_searched_as_it_arrives(workspace):
    with subprocess.Popen([workspace.program, "rg", "--line-buffered", "b"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, env=workspace.env, text=True) as process:
        for text in ["a\nb\n", "abc\n"]:
            process.stdin.write(text)
            process.stdin.flush()
            assert process.stdout.readline() == text.removeprefix("a\n")
        process.stdin.close()
    assert process.returncode == 0


def test_lines_and_context_across_reads(workspace):
    text = "".join(f"{i} {'needle' * (i % 997 == 0)}{'x' * 200_000 * (i == 30_000)}\n" for i in range(60_000))
    workspace.write({"d/long": text, "d/late_nul": text + "\0needle\n"})
    for arguments in [["-C3", "-nb", "needle"], ["-vc", "needle"], ["-B40000", "-m2", "^598"], ["-U", r"le\n\d+"]]:
        ours, theirs = (run(workspace, "-H", *arguments, "d/long", program=each).stdout for each in (None, [RIPGREP]))
        assert ours == theirs and ours
    assert run(workspace, "needle", "d", "-g", "late*").stdout.endswith(
        f'WARNING: stopped searching binary file after match (found "\\0" byte around offset {len(text)})\n')


def test_a_terminal_gets_headings_numbers_and_colours(workspace):
    workspace.write(FILES)
    outputs = []
    for program in [workspace.program, "rg"], [RIPGREP]:
        reader, terminal = pty.openpty()
        subprocess.run([*program, "--sort", "path", "needle"], stdin=terminal, stdout=terminal, cwd=workspace.root,
                       env=workspace.env | {"TERM": "xterm"}, check=True)
        os.write(terminal, b"END")
        outputs.append(b"")
        while not outputs[-1].endswith(b"END"):
            outputs[-1] += os.read(reader, 4096)
        os.close(reader)
        os.close(terminal)
    assert outputs[0] == outputs[1] and b"\x1b[35ma.c\x1b[0m\r\n\x1b[0m\x1b[32m1" in outputs[0]


@pytest.mark.parametrize("arguments, named", [(["--stats"], "--stats"), (["-E", "latin1"], "--encoding latin1"),
                                              (["--no-unicode"], "--no-unicode"), (["-e", "(?-u)x"], "(?-u)")])
def test_what_it_cannot_serve_goes_to_ripgrep_or_is_named(workspace, arguments, named):
    workspace.write(FILES)
    (workspace.folder / "rg").symlink_to(workspace.program)
    refused = run(workspace, *arguments, "-e", "hay", path=str(workspace.folder))
    assert (refused.returncode, refused.stdout) == (2, "") and named in refused.stderr
    served = run(workspace, *arguments, "-e", "hay", path=f"{workspace.folder}:{os.path.dirname(RIPGREP)}")
    assert served.returncode == 0 and "hay.c:int hay;" in served.stdout


@pytest.mark.parametrize("arguments, cause", [
    ([], "needs a pattern"), (["-A", "x", "a"], '--after-context needs a number, not "x"'),
    (["a", "-g"], "needs a value"), (["a("], "unclosed group"), (["(?=a)"], "look-around"),
    (["a\\n"], "--multiline"), (["-g", "[a", "a"], "glob '[a'"),
    (["-tnone", "a"], "unrecognized file type: none"), (["-f", "absent"], "absent: No such file"),
    (["--colors", "match:fg:pink", "a"], "match:fg:pink"), (["a", "absent"], "absent: No such file")])
def test_bad_input_is_named(workspace, arguments, cause):
    done = run(workspace, *arguments)
    assert done.returncode == 2 and cause in done.stderr


def test_a_pattern_that_makes_a_backtracker_explode(workspace):
    workspace.write({"a": "a" * 60 + "c b\n" + "a" * 60 + "b\n"})
    done = run(workspace, "--json", "^(a|aa)+b")
    assert [each["data"]["line_number"] for each in map(json.loads, done.stdout.splitlines())
            if each["type"] == "match"] == [2]

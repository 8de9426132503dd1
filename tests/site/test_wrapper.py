"""deploy/timetabling gives cron the settings that systemd gives the services."""

import shutil
import subprocess

import pytest

from tests.processes import ROOT

# What follows NAME=, and what systemd makes of it.
VALUES = {
    "postgres://me@db/plan?sslmode=require&connect_timeout=5": "postgres://me@db/plan?sslmode=require&connect_timeout=5",
    "a$HOME`id`$(id);b|c>d*~": "a$HOME`id`$(id);b|c>d*~",
    "one.example.edu, two.example.edu": "one.example.edu, two.example.edu",
    "  padded \t": "padded",
    "windows\r": "windows",
    "a#b # c": "a#b # c",
    'it\'s "so"=': 'it\'s "so"=',
    r"a\&b\\": "a&b\\",
    r"' a\b $c '": r" a\b $c ",
    r'"a \"b\" \$c \d $e"': r'a "b" $c \d $e',
    "-n": "-n",
    "رمز": "رمز",
    "": "",
}


@pytest.fixture
def wrapper(tmp_path):
    """wrapper(text, *arguments) runs it with that file, and with printenv in place of the real command."""
    file, script = tmp_path / "environment", tmp_path / "timetabling"
    source = (ROOT / "deploy" / "timetabling").read_text().replace("/etc/timetabling/environment", str(file))
    script.write_text(source.replace("/opt/timetabling/bin/timetabling", shutil.which("printenv")))

    def run(text, *arguments):
        if text is not None:
            file.write_text(text)
        return subprocess.run(["sh", script, *arguments], capture_output=True, text=True, cwd=tmp_path)

    return run


@pytest.mark.parametrize(("written", "meant"), VALUES.items())
def test_a_value_means_what_it_means_to_systemd(wrapper, written, meant):
    command = wrapper(f"# it's a comment\n; and another\n\n SECRET_KEY ={written}", "SECRET_KEY")
    assert (command.returncode, command.stdout, command.stderr) == (0, f"{meant}\n", "")


def test_the_shipped_file_is_read(wrapper):
    assert wrapper((ROOT / "deploy" / "environment").read_text(), "DATABASE_URL").stdout == "postgres:///timetabling\n"


@pytest.mark.parametrize("line", ["export A=hidden", "hidden", "A='hidden", 'A="hidden" # b', "A=hidden\\", "# b\\"])
def test_a_line_that_might_be_read_otherwise_is_refused_without_showing_it(wrapper, line):
    command = wrapper(f"DEBUG=false\n{line}\nTIME_ZONE=UTC\n")
    assert (command.returncode, command.stdout) == (1, "")
    assert "line 2" in command.stderr and "hidden" not in command.stderr


def test_without_the_file_nothing_runs(wrapper):
    command = wrapper(None)
    assert (command.returncode != 0, command.stdout) == (True, "")

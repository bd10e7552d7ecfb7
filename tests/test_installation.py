"""Installing as a user does, and running outside the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.helpers import ROOT, close, posix_only

pytestmark = [pytest.mark.slow, posix_only]
CASES = ROOT / "tests/cases"
CLEAN = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "BDDFTA"))}
NOTHING_COMPILED = {"CC": "no-such-compiler", "PIP_NO_BINARY": "dd"}


def run(*command, cwd, **env):
    done = subprocess.run(command, cwd=cwd, env=CLEAN | env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def clone(tmp_path):
    ignored = shutil.ignore_patterns(".*", "*.so", "build", "dist", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, tmp_path / "clone", ignore=ignored)
    run(sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    return tmp_path / "clone"


def install_and_try(source, folder, kernels, **env):
    run("venv/bin/pip", "install", "-q", source, cwd=folder, **env)
    assert f"kernels: {kernels}" in run("venv/bin/bddfta", "--version", cwd=folder)
    out = run("venv/bin/bddfta", "analyze", "--example", "gas-leak", "--format", "json", cwd=folder)
    assert json.loads(out)["results"][0]["probability"] == close(0.0025)
    assert list(folder.glob("venv/lib/*/site-packages/bddfta/py.typed"))


def test_a_wheel_built_from_the_sdist(clone, tmp_path):
    run(sys.executable, "-m", "build", "--outdir", "dist", clone, cwd=tmp_path)
    (wheel,) = tmp_path.glob("dist/*.whl")
    install_and_try(wheel, tmp_path, "compiled")

    def result(command, *words):
        words = [CASES / word if "." in word else word for word in words]
        out = run("venv/bin/bddfta", command, *words, "--format", "json", cwd=tmp_path)
        return json.loads(out)["results"][0]

    for name in ("split-even.xml", "split-uneven.xml"):
        assert result("analyze", name)["probability"] == close(0.1)
    curve = result("curve", "hipps-10y.toml")["curve"]
    assert (curve["pfd_avg"], curve["sil_low_demand"]) == (close(3.232e-2, 2e-4), 1)
    curve = result("curve", "hipps.toml", "--events", "no-interval.csv")["curve"]
    assert curve["sil_low_demand"] is None


def test_a_git_url_without_a_compiler_or_cudd(clone, tmp_path):
    run("git", "init", "-q", cwd=clone)
    run("git", "add", ".", cwd=clone)
    run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-qm", "copy", cwd=clone)
    install_and_try(f"git+{clone.as_uri()}", tmp_path, "interpreted", **NOTHING_COMPILED)
    assert "dd.autoref" in run("venv/bin/bddfta", "--version", cwd=tmp_path)

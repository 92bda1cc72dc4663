import os
import subprocess

import pytest

from magnets import BUILD, DATA

# Tests run side by side, where threads that spin while they wait slow one another tenfold.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")


class Command:
    """Runs one build of the program in a test's own folder."""

    def __init__(self, program, folder):
        self.program, self.folder = program, folder

    def __call__(self, *arguments, status=0, prefix=(), **options):
        result = subprocess.run(
            [*prefix, self.program, *map(str, arguments)],
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=300,
            **options,
        )
        assert result.returncode == status, result.stderr
        return result

    def refuses(self, *arguments):
        result = self(*arguments, status=2)
        assert result.stdout == ""
        return result.stderr


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"on_stand_in", "on_ptx"} & set(item.fixturenames):
            item.add_marker(pytest.mark.sanitized)


@pytest.fixture(
    params=["rohf", pytest.param("sanitized/rohf", marks=pytest.mark.sanitized)],
    ids=["release", "sanitized"],
)
def command(request, tmp_path):
    return Command(BUILD / request.param, tmp_path)


@pytest.fixture
def release(tmp_path):
    """For work that takes too long under the sanitizers."""
    return Command(BUILD / "rohf", tmp_path)


@pytest.fixture
def on_stand_in(tmp_path):
    return Command(BUILD / "sanitized/rohf_stand_in", tmp_path)


@pytest.fixture
def on_ptx(tmp_path):
    """The stand-in, running nvcc's own code."""
    if not (BUILD / "sanitized/rohf_ptx").exists():
        pytest.skip("there is no nvcc")
    return Command(BUILD / "sanitized/rohf_ptx", tmp_path)


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip("../shared/data, with the real maps and waveforms, is absent")
    return DATA


@pytest.fixture
def mpirun():
    if "MPI_CXX_COMPILER:FILEPATH=/" not in (BUILD / "CMakeCache.txt").read_text():
        pytest.skip("the build has no MPI")
    root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return lambda ranks: ["mpirun", *root, "--oversubscribe", "--quiet", "-n", str(ranks)]


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    subprocess.run(
        ["cmake", "--install", BUILD, "--prefix", prefix], check=True, capture_output=True
    )
    return prefix

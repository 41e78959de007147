"""The notebooks and questions that a user copied from a release."""

import subprocess
from io import BytesIO
from zipfile import ZipFile

import pytest

from tests.reference import ROOT


def notebooks_at(commit, folder):
    command = ["git", "archive", "--format=zip", f"{commit}:notebooks"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("needs the project's git history; clone it in full")
    ZipFile(BytesIO(archive.stdout)).extractall(folder)
    return folder

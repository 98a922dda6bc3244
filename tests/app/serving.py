import re
import subprocess
import sys
from contextlib import contextmanager

from tests.helpers import ROOT


@contextmanager
def serving(folder):
    """The address of a new app on this computer, and its process."""
    arguments = ["-m", "model_office", "app", "--cases", folder, "--port", "0", "--no-browser"]
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, text=True, cwd=ROOT
    ) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0], server
        finally:
            server.kill()

"""What a short run must not wait for."""

import subprocess
import sys


def test_a_projection_with_no_file_loads_neither_the_reader_nor_the_charts():
    program = (
        "import sys, model_office as mo; mo.project('rosser-1962').to_frame(); "
        "print({'polars', 'matplotlib'} & set(sys.modules))"
    )
    run = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert run.stdout.strip() == "set()"

"""`python -m model_office`."""

from model_office.cli import main

main()

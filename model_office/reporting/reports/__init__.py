"""One module for each command: it describes that command's results as a report."""

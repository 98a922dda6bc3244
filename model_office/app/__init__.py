"""The local web page. It gathers changes to a scenario, and shows the library's own reports."""

"""Readers that turn request logs, metric files and benchmark formats into instances.

`loading.load` is the entry point. `formats` detects the format of a file and calls the other
modules: `logs` for request logs, and `space_tables`, `graphs` and `tsplib` for metrics.
"""

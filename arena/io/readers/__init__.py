"""Readers that turn request logs, metric files and benchmark formats into instances.

`loading.load` is the entry point. `sources` opens what it is given, `formats` detects the format,
and `table_kinds` tells a log from a metric. Every log or trace becomes a `Table`, which `logs`
reads. `space_tables`, `graphs` and `tsplib` read metrics.
"""

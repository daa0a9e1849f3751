"""Each suite is a function `run(bench)` that yields the rows of the report."""

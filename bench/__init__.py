"""Compares Fencepost with its peers. Start it with `bench/run`."""

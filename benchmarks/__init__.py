"""Measurements, run as `python -m benchmarks.NAME` on an idle machine. They print Markdown tables."""

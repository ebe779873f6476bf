"""Exact numbers that carry their formulas, with no knowledge of frames."""

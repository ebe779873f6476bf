"""Linear algebra and linear programming, with no knowledge of frames."""

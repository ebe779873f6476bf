"""The model of a frame and its loads, as immutable data."""

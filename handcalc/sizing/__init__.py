"""One module for each design method."""

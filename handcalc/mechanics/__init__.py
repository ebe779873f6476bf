"""The hand route: mechanisms and virtual work, in exact arithmetic."""

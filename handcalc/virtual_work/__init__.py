"""The hand route to collapse and least weight: mechanisms combined in exact arithmetic."""

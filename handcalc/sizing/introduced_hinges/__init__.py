"""Orakdöğen's least weight, in the rotations of hinges that make the frame determinate."""

"""The LP route: nodal equilibrium, in floats. It shares no equation with the hand route."""

"""Yim and Hwang's loop: design for the mechanisms known, find the critical one, add it, repeat."""

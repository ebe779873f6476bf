"""From files, tables and standard shapes to a frame."""

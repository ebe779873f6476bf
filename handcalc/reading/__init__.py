"""From files, tables and short forms to a frame."""

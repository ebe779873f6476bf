"""What is given: geometry, loads, groups, symbols and units, and how they are read."""

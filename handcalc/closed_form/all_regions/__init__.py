"""The search for every region of the symbols' values, and the design chart that shows them."""

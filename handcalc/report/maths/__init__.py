"""Mathematics as text: numbers, symbols and equations, in plain characters and in LaTeX."""

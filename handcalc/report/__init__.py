"""From a derivation to the terminal, Markdown, LaTeX, HTML, PDF and Word."""

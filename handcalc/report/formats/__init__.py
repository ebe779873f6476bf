"""A writer for each format: the terminal, Markdown, LaTeX, and by Pandoc HTML, PDF and Word."""

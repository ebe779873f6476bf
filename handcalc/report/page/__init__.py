"""What goes on the page, whatever the format: its blocks, and how they fit its width."""

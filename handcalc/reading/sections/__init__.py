"""Where steel sections come from: catalogues, users' tables and the frame file."""

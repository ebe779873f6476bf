"""Davies's approximate design: start from the elastic moments, and add residual moments."""

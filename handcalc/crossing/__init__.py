"""Where the routes meet: one route's solution, put into the equations of another."""

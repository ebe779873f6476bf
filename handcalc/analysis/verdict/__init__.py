"""Is a frame safe, by every check that its file has the data for?"""

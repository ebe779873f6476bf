"""Is the hand working in a frame file's [claim] right?"""

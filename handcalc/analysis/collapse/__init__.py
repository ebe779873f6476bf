"""At what load factor does a frame collapse, and how?"""

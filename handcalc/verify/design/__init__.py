"""Is a hand design safe, how far is it from the lightest, and is its working right?"""

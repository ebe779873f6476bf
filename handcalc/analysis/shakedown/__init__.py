"""The load factor that can be repeated for ever: by Melan's theorem, and by Davies's steps."""

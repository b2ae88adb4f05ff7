"""Data goes once down this list: source, formats, guess, convert. `reading` leads it, with a `Plan`."""

"""One reader for each file format. Each takes a Source, and gives a Dataset or raises Unreadable."""

"""Page 09: correlation, Jaccard's similarity and the inner product. It uses public names alone."""

"""From a sample to decisions. Nothing here reads a file, or makes a vector."""

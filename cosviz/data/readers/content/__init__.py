"""What the stages hand on: cells, the names of columns, samples and growing arrays."""

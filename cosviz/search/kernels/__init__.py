"""The compiled inner loops. They allocate nothing: the indexes hand them every array that they use."""

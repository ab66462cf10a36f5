"""Bytes to cells: formats, encodings and the child process."""

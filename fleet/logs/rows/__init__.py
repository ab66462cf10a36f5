"""A table's cells to typed rows, with the problems and questions that they raise."""

"""A cell to a number, date, unit, state or identifier."""

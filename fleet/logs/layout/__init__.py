"""Cells to tables: titles, headers, sections, and what each column is."""

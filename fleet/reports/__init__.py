"""Workbooks and the printed brief."""

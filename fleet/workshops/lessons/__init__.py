"""What the lessons draw and say. Whatever is fitted comes from the engine."""

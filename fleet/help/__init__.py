"""The manual and its glossary, served from the files in docs/."""

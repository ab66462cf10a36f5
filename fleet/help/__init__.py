"""The manual and the glossary, served in the product."""

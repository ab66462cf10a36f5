"""The pages that show what is stored, and the forms that add to it."""

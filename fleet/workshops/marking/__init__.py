"""What is asked, what is right, and what a typed answer amounts to. No database."""

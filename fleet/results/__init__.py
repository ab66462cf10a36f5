"""How one fit is chosen and shown, for part pages, studies and the API alike."""

"""The forms of the record's pages. Rules that the API shares are in `rules.py` and the services."""

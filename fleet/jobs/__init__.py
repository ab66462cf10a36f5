"""The job table and its two runners."""

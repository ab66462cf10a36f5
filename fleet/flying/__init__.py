"""Log periods, flying hours and parts lists."""

"""When one line is not enough: a weak batch, two populations and two modes."""

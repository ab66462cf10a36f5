"""A fit as pages show it: the Method control, the figures and the working."""

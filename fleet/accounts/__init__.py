"""Wings, squadrons, users and roles: who may see what."""

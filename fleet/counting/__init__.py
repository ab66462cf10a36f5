"""Which units and hours count, and the ranking rows that they give. No database and no Django."""

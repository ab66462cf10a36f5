"""What every page shares: tables, downloads, numbers and dates."""

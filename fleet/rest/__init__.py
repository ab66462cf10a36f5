"""What every API route shares: errors, paging and limits."""

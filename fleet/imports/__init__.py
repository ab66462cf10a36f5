"""Upload, preview, accept and undo."""

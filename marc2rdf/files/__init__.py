"""Files that the program writes or carries: outputs, tables, scratch space and its own data."""

"""From findings back to corrected MARC."""

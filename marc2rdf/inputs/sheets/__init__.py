"""Spreadsheets and lists: their rows, the columns that matter, and the records that those stand for."""

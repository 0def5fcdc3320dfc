"""From bytes to MARC records: containers, forms and encodings."""

"""JSKOS concepts, schemes and mappings."""

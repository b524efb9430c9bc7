"""Texts: splitting them into words, comparing those by passages, and the report."""

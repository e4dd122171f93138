"""Reads and writes tables as CSV and XLSX. Nothing here knows what the rows mean."""

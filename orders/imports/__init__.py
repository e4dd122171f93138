"""Items, stock and orders from CSV and XLSX files, and to them."""

"""Step 4: each tab to its tidy columns, which `reader.py` joins into a Line."""

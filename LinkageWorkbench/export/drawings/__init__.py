"""Workshop drawings. Sheets are laid out as plain data; `pages` and `printing` need FreeCAD.

kit -> Drawing (what to show) -> Sheet (placed on paper) -> TechDraw page -> PDF, SVG
"""

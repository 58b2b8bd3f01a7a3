"""The Linkage workbench: tasks, parts, FreeCAD documents, exports, panels and the command line."""

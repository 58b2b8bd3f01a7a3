# FreeCAD runs this at every start. Documents import the workbench's modules when they need them.
from LinkageWorkbench import startup

startup.check_solvers()

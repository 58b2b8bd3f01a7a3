from LinkageWorkbench import startup

startup.add_workbench()

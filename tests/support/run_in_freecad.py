"""Run pytest inside FreeCAD, with or without its GUI, and exit with pytest's code.

The arguments travel in LINKAGE_PYTEST, one a line, because FreeCAD parses the command line.
"""

import faulthandler
import os
import sys
import traceback

import FreeCAD


class FailuresAtOnce:
    """A crash of FreeCAD would take pytest's closing report with it."""

    def pytest_runtest_logreport(self, report):
        if report.failed:
            print(f"\n{report.nodeid}: {getattr(report.longrepr, 'reprcrash', '')}"[:600])


def run_pytest():
    code = 3
    # FreeCAD sends both streams to its Report view.
    sys.stdout = os.fdopen(os.dup(1), "w", buffering=1, encoding="utf-8")
    sys.stderr = os.fdopen(os.dup(2), "w", buffering=1, encoding="utf-8")
    # pytest asks every finder for a method that 1.0's FEM workbench leaves out.
    sys.meta_path[:] = [finder for finder in sys.meta_path if hasattr(finder, "find_spec")]
    try:
        import pytest

        code = int(pytest.main(os.environ["LINKAGE_PYTEST"].splitlines(), [FailuresAtOnce()]))
    except BaseException:
        traceback.print_exc()
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)  # an ordinary exit would ask about unsaved documents


faulthandler.enable(2)
print("FreeCAD", ".".join(FreeCAD.Version()[:3]), flush=True)
if FreeCAD.GuiUp:
    import FreeCADGui
    from PySide import QtCore

    FreeCADGui.getMainWindow().setGeometry(0, 0, 1366, 768)
    QtCore.QTimer.singleShot(0, run_pytest)
else:
    run_pytest()

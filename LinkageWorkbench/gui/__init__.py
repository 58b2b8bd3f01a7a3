"""Commands, panels, plots and view providers: the only place with widgets."""

"""Positions and derivatives, vectorised over angles and over designs."""

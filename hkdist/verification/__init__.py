"""Checks a result in exact arithmetic. Nothing here uses the solver or the compiled core."""

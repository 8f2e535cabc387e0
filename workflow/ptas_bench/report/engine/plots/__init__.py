"""The kinds of plot. `drawing.plot` puts their layers into the panels of a figure."""

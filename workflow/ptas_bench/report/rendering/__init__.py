"""The form of a report: the page, the files of its figures, and the labels in them."""

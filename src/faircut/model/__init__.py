"""The data that every other package passes around. Nothing here solves, reads or writes."""

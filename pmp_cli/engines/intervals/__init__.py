"""The interval engine: search on bounds, and the forms in which libraries take its model."""

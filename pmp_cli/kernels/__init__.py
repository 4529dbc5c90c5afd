"""Compiled inner loops. They know nothing of files, terminals or schedules."""

"""The solving methods and their schedules, each written once for every engine."""

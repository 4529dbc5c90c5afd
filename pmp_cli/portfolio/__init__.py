"""What shares the work among subsolvers, whatever the kind of problem."""

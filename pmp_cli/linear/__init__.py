"""Integer linear programs, and the subsolvers that give them to HiGHS."""

"""The CDCL libraries, in a child process."""

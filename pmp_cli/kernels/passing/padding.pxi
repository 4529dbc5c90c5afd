# Lanes without an edge read and write a slot like any other. Task t has slot `constraints + PADDING_GAP * t`
# for that, so that threads share neither the slot nor its cache line.

cdef enum:
    PADDING_GAP = 16
